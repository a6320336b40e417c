from django.urls import path

from assignments.pages.resits import views

urlpatterns = [path("assignments/<int:pk>/edit/resit/", views.resit, name="assignment-resit")]
