from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("assignments.api.urls")),
    path("", include("assignments.pages.urls")),
]
