"""The pages' addresses."""

from django.urls import include, path

AREAS = ("people", "roster", "publishing", "deadlines", "regrading", "dashboard", "report")

urlpatterns = [path("", include(f"assignments.pages.{area}.urls")) for area in AREAS]
