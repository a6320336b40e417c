"""The pages' addresses."""

from django.urls import include, path

CONCEPTS = (
    "accounts",
    "courses",
    "dashboard",
    "deadlines",
    "gradebook",
    "invitations",
    "labs",
    "practice",
    "publishing",
    "regrading",
    "reporting",
    "roster",
    "scores",
    "similarity",
    "uploads",
)

urlpatterns = [path("", include(f"assignments.pages.{concept}.urls")) for concept in CONCEPTS]
