from django.urls import path

from assignments.pages.marking import views

urlpatterns = [
    path("labs/<int:pk>/marking/", views.listing, name="lab-marks"),
    path("labs/<int:pk>/marking/<int:part>/<int:student>/", views.mark, name="lab-mark"),
]
