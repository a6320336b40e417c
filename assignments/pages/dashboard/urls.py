from django.urls import path

from assignments.pages.dashboard import overview, scores, submissions

urlpatterns = [
    path("courses/<int:pk>/overview/", overview.overview, name="course-dashboard"),
    path("courses/<int:pk>/scores/", scores.scores, name="course-scores"),
    path("courses/<int:pk>/submissions/", submissions.submissions, name="course-submissions"),
]
