from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularJSONAPIView

from assignments.api import errors

app_name = "api"
CONCEPTS = (
    # Routes are tried in turn, and most requests are polls of these two.
    "submissions",
    "practice",
    "accounts",
    "archiving",
    "bundles",
    "comments",
    "contests",
    "copying",
    "courses",
    "dashboard",
    "deadlines",
    "gradebook",
    "invitations",
    "labs",
    "leaderboard",
    "lti",
    "marking",
    "notices",
    "own_tasks",
    "publishing",
    "regrading",
    "reporting",
    "resits",
    "roster",
    "similarity",
    "teams",
    "totals",
)

urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    *(path("", include(f"assignments.api.{concept}.urls")) for concept in CONCEPTS),
    re_path("", errors.no_such_route),
]
