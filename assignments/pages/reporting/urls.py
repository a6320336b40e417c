from django.urls import path

from assignments.pages.reporting import comparing, submission

urlpatterns = [
    path("submissions/<int:pk>/", submission.report, name="submission"),
    path("submissions/<int:pk>/progress/", submission.progress, name="submission-progress"),
    path("submissions/<int:pk>/compare/", comparing.difference, name="submission-compare"),
    path("submissions/<int:pk>/file/", submission.file, name="submission-file"),
    path(
        "submissions/<int:pk>/runs/<int:run>/plots/<slug:case>/<slug:plot>.svg",
        submission.plot,
        name="submission-plot",
    ),
]
