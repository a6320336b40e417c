from django.urls import path

from assignments.api.leaderboard import views

urlpatterns = [
    path("contests/<int:pk>/leaderboard/", views.Leaderboard.as_view(), name="leaderboard"),
    path("contests/<int:pk>/final/", views.StartFinal.as_view(), name="contest-final"),
]
