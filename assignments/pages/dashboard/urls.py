from django.urls import path

from assignments.pages.dashboard import assignment, overview, scores, submissions

urlpatterns = [
    path("courses/<int:pk>/overview/", overview.overview, name="course-dashboard"),
    path("courses/<int:pk>/overview/findings/", overview.findings, name="course-findings"),
    path("courses/<int:pk>/overview/attention/", overview.attention, name="course-attention"),
    path("courses/<int:pk>/overview/queue/", overview.queue, name="course-queue"),
    path("courses/<int:pk>/scores/", scores.scores, name="course-scores"),
    path("courses/<int:pk>/submissions/", submissions.submissions, name="course-submissions"),
    path("assignments/<int:pk>/class/", assignment.results, name="assignment-dashboard"),
    path("assignments/<int:pk>/class/spread/", assignment.spread, name="assignment-spread"),
    path("assignments/<int:pk>/class/findings/", assignment.findings, name="assignment-findings"),
    path(
        "assignments/<int:pk>/class/attention/", assignment.attention, name="assignment-attention"
    ),
]
