from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.practice import drafts, runs

router = SimpleRouter()
router.register("practice", runs.PracticeRuns, basename="practice")

urlpatterns = [
    *router.urls,
    path(
        "practice/<int:pk>/plots/<slug:case>/<slug:plot>/",
        runs.Plot.as_view(),
        name="practice-plot",
    ),
    path("assignments/<int:pk>/draft/", drafts.OwnDraft.as_view(), name="assignment-draft"),
]
