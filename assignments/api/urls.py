from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularJSONAPIView

from assignments.api import errors

app_name = "api"
CONCEPTS = (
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
    "marking",
    "notices",
    "practice",
    "publishing",
    "regrading",
    "reporting",
    "resits",
    "roster",
    "similarity",
    "submissions",
    "teams",
    "totals",
)

urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    *(path("", include(f"assignments.api.{concept}.urls")) for concept in CONCEPTS),
    re_path("", errors.no_such_route),
]
