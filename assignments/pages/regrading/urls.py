from django.urls import path

from assignments.pages.regrading import failures, regrades, runs

urlpatterns = [
    path("assignments/<int:pk>/regrade/", regrades.of_assignment, name="assignment-regrade"),
    path("courses/<int:pk>/failed-runs/", failures.of_course, name="course-failed-runs"),
    path("regrades/<int:pk>/", regrades.detail, name="regrade"),
    path("regrades/<int:pk>/undo/", regrades.undo, name="regrade-undo"),
    path("submissions/<int:pk>/runs/", runs.of_submission, name="submission-runs"),
    path("runs/<int:pk>/restore/", runs.restore, name="run-restore"),
]
