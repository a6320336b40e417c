from django.urls import path

from assignments.pages.dashboard import scores, submissions

urlpatterns = [
    path("courses/<int:pk>/scores/", scores.scores, name="course-scores"),
    path("courses/<int:pk>/submissions/", submissions.submissions, name="course-submissions"),
]
