from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import Resource
from assignments.api.labs.base import LabView
from assignments.api.teams import serializers as forms
from assignments.teaming import actions, many, rules
from assignments.teams.models import Team
from assignments.teams.permissions import visible_teams


@extend_schema_view(list=extend_schema(parameters=[forms.TeamFilters]))
class Teams(Resource[Team]):
    """Your own teams, and all in the courses where you are staff."""

    model = Team
    serializer_class = forms.TeamSerializer
    filters = forms.TeamFilters

    def visible(self, user: User) -> QuerySet[Team]:
        return visible_teams(user)

    @extend_schema(request=forms.NewTeamSerializer, responses={201: forms.TeamSerializer})
    def create(self, request: Request) -> Response:
        """An instructor names the members. A student starts a team and passes on its `code`."""
        given = self.read(forms.NewTeamSerializer, request.data)
        team = actions.create_team(self.user, given.pop("lab").lab, **given)
        return self.created(self._fresh(team))

    @extend_schema(request=forms.TeamNameSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Rename it. For an instructor, or a member while students may change the team."""
        team, given = self.get_object(), self.read(forms.TeamNameSerializer, request.data)
        actions.rename_team(self.user, team, given.get("name", team.name))
        return self._shown(team)

    def destroy(self, request: Request, pk: str) -> Response:
        """Part the team. Each member keeps its uploads, attempts, marks and variant."""
        actions.delete_team(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=forms.TeamCodeSerializer)
    @action(detail=False, methods=["post"])
    def join(self, request: Request) -> Response:
        """Join by a team's code, while neither you nor the team has an upload or a mark."""
        given = self.read(forms.TeamCodeSerializer, request.data)
        return self._shown(actions.join_team(self.user, **given))

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"])
    def leave(self, request: Request, pk: str) -> Response:
        """Leave your team, while it has no upload or mark."""
        actions.leave_team(self.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=forms.TeamMemberSerializer)
    @action(detail=True, methods=["post"])
    def members(self, request: Request, pk: str) -> Response:
        """Add a student, who then shares all that the team has handed in. For an instructor."""
        team = self.get_object()
        actions.add_member(self.user, team, **self.read(forms.TeamMemberSerializer, request.data))
        return self._shown(team)

    def _fresh(self, team: Team) -> Team:
        return get_object_or_404(visible_teams(self.user), pk=team.pk)

    def _shown(self, team: Team) -> Response:
        return Response(self.get_serializer(self._fresh(team)).data)


class OneMember(LabView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int, student_pk: int) -> Response:
        """Remove a member, who keeps what the team has so far and gets nothing later."""
        team = get_object_or_404(visible_teams(self.user), pk=pk)
        get_object_or_404(team.memberships, student__pk=student_pk)
        actions.remove_member(self.user, team, student_pk)
        return Response(status=status.HTTP_204_NO_CONTENT)


class ManyTeams(LabView):
    @extend_schema(request=forms.ManyTeamsSerializer, responses=forms.MadeTeamsSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Set many teams, all or nothing. Those that exist stay. For an instructor."""
        rules.require_manager(self.user, lab := self.lab())
        given = self.read(forms.ManyTeamsSerializer)
        match [way for way in ("list", "random", "like") if given.get(way)]:
            case ["list"]:
                made = many.teams_from_list(self.user, lab, given["list"])
            case ["random"]:
                made = many.teams_at_random(self.user, lab, given.get("size"))
            case ["like"]:
                made = many.teams_as_in(self.user, lab, given["like"])
            case _other:
                raise ValidationError(_("Give one of these: list, random, like."))
        teams = visible_teams(self.user).filter(pk__in=[each.pk for each in made])
        return Response(forms.MadeTeamsSerializer({"teams": teams}).data)
