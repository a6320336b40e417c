from django.urls import include, path

urlpatterns = [
    path("", include("grader.operations.urls")),
    path("", include("grader.handout.urls")),
    path("api/v1/", include("assignments.api.urls")),
    path("", include("assignments.pages.urls")),
]
