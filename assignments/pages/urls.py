"""The pages' addresses."""

from django.urls import include, path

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
    "scores",
    "similarity",
    "teams",
    "totals",
    "uploads",
)

urlpatterns = [path("", include(f"assignments.pages.{concept}.urls")) for concept in CONCEPTS]
