from django.urls import path

from assignments.pages.regrading import regrades, runs

urlpatterns = [
    path("assignments/<int:pk>/regrade/", regrades.of_assignment, name="assignment-regrade"),
    path("regrades/<int:pk>/", regrades.detail, name="regrade"),
    path("regrades/<int:pk>/undo/", regrades.undo, name="regrade-undo"),
    path("submissions/<int:pk>/runs/", runs.of_submission, name="submission-runs"),
    path("runs/<int:pk>/restore/", runs.restore, name="run-restore"),
]
