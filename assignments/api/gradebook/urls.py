from django.urls import path

from assignments.api.gradebook import views

urlpatterns = [
    path("courses/<int:pk>/gradebook/", views.Gradebook.as_view(), name="course-gradebook")
]
