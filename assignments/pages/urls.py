"""The pages' addresses."""

from django.urls import include, path

CONCEPTS = (
    "accounts",
    "courses",
    "dashboard",
    "deadlines",
    "gradebook",
    "invitations",
    "practice",
    "publishing",
    "regrading",
    "reporting",
    "resits",
    "roster",
    "scores",
    "similarity",
    "uploads",
)

urlpatterns = [path("", include(f"assignments.pages.{concept}.urls")) for concept in CONCEPTS]
