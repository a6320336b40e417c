from django.urls import path

from assignments.pages.leaderboard import views

urlpatterns = [
    path("assignments/<int:pk>/leaderboard/", views.leaderboard, name="leaderboard"),
    path("assignments/<int:pk>/final/", views.final, name="contest-final"),
]
