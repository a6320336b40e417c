from django.urls import path

from assignments.pages.publishing import catalogue, customising, editing

urlpatterns = [
    path("courses/<int:pk>/tasks/", catalogue.tasks, name="course-tasks"),
    path("courses/<int:pk>/tasks/weekly/", catalogue.weekly, name="course-weekly"),
    path("assignments/<int:pk>/edit/", editing.details, name="assignment-edit"),
    path("assignments/<int:pk>/edit/statement/", editing.statement, name="assignment-statement"),
    path("assignments/<int:pk>/edit/tests/", customising.tests, name="assignment-tests"),
    path("assignments/<int:pk>/state/", editing.move, name="assignment-state"),
    path("assignments/<int:pk>/delete/", editing.delete, name="assignment-delete"),
]
