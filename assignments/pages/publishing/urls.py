from django.urls import path

from assignments.pages.publishing import catalogue

urlpatterns = [path("courses/<int:pk>/tasks/", catalogue.tasks, name="course-tasks")]
