from django.urls import path

from assignments.api.resits import views

urlpatterns = [
    path("assignments/<int:pk>/resit/", views.Resit.as_view(), name="assignment-resit"),
    path("assignments/<int:pk>/candidates/", views.Candidates.as_view(), name="resit-candidates"),
]
