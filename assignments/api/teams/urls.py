from django.urls import path
from rest_framework.routers import SimpleRouter

from assignments.api.teams import views

router = SimpleRouter()
router.register("teams", views.Teams, basename="team")

urlpatterns = [
    *router.urls,
    path("teams/<int:pk>/members/<int:student_pk>/", views.OneMember.as_view(), name="team-member"),
    path("labs/<int:pk>/teams/", views.ManyTeams.as_view(), name="lab-teams"),
]
