from django.urls import path

from assignments.api.leaderboard import views

urlpatterns = [
    path("assignments/<int:pk>/leaderboard/", views.Leaderboard.as_view(), name="leaderboard"),
    path("assignments/<int:pk>/final/", views.StartFinal.as_view(), name="contest-final"),
]
