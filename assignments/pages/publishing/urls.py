from django.urls import path

from assignments.pages.publishing import catalogue, customising, editing, ordering, weekly

urlpatterns = [
    path("courses/<int:pk>/tasks/", catalogue.tasks, name="course-tasks"),
    path("courses/<int:pk>/tasks/weekly/", weekly.weekly, name="course-weekly"),
    path("courses/<int:pk>/tasks/order/", ordering.order, name="course-order"),
    path("courses/<int:pk>/catalogue/<slug:slug>/", catalogue.task, name="course-catalogue-task"),
    path("assignments/<int:pk>/edit/", editing.details, name="assignment-edit"),
    path("assignments/<int:pk>/edit/statement/", editing.statement, name="assignment-statement"),
    path("assignments/<int:pk>/edit/tests/", customising.tests, name="assignment-tests"),
    path("assignments/<int:pk>/state/", editing.move, name="assignment-state"),
    path("assignments/<int:pk>/delete/", editing.delete, name="assignment-delete"),
]
