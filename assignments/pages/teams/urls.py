from django.urls import path

from assignments.pages.teams import own, staff

urlpatterns = [
    path("labs/<int:pk>/team/", own.change, name="lab-own-team"),
    path("labs/<int:pk>/teams/", staff.listing, name="lab-teams"),
    path("teams/<int:pk>/", staff.one_team, name="team"),
]
