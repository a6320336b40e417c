from django.urls import path

from assignments.api.reporting import comparing, text, views

urlpatterns = [
    path(
        "submissions/<int:pk>/compare/<int:other>/",
        comparing.Compare.as_view(),
        name="submission-compare",
    ),
    path("submissions/<int:pk>/text/", text.SubmissionText.as_view(), name="submission-text"),
    path("practice/<int:pk>/text/", text.PracticeText.as_view(), name="practice-text"),
    path("submissions/<int:pk>/source/", views.Source.as_view(), name="submission-source"),
    path(
        "submissions/<int:pk>/runs/<int:run>/plots/<slug:case>/<slug:plot>/",
        views.Plot.as_view(),
        name="submission-plot",
    ),
]
