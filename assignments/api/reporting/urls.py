from django.urls import path

from assignments.api.reporting import views

urlpatterns = [
    path("submissions/<int:pk>/source/", views.Source.as_view(), name="submission-source"),
    path(
        "submissions/<int:pk>/runs/<int:run>/plots/<slug:case>/<slug:plot>/",
        views.Plot.as_view(),
        name="submission-plot",
    ),
]
