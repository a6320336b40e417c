from django.urls import path

from assignments.pages.publishing import catalogue

urlpatterns = [
    path("courses/<int:pk>/tasks/", catalogue.tasks, name="course-tasks"),
    path("assignments/<int:pk>/edit/", catalogue.tasks, name="assignment-edit"),
]
