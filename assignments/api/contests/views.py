from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import id_filter
from assignments.api.contests.serializers import (
    ContestChangeSerializer,
    ContestOptionsSerializer,
    ContestSerializer,
    NewContestSerializer,
    SavedContestSerializer,
)
from assignments.api.publishing.instructing import AssignmentResource
from assignments.contests.actions import Saved, change_rules, create_contest
from assignments.contests.options import options_of
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_assignments
from reference.contests.rules import INTERFACES


class ContestFilters(serializers.Serializer):
    course = id_filter("course_id")


@extend_schema_view(list=extend_schema(parameters=[ContestFilters]))
class Contests(AssignmentResource):
    """Contests with their rules. `assignments/` has their dates and scores, under the same id."""

    serializer_class = ContestSerializer
    filters = ContestFilters

    def visible(self, user: User) -> QuerySet[Assignment]:
        return visible_assignments(user).contests().select_related("current_version", "resit_of")

    @extend_schema(request=NewContestSerializer, responses={201: SavedContestSerializer})
    def create(self, request: Request) -> Response:
        """Make a contest. Only `course` is needed. For the course's instructors."""
        fields = self._read_for(self._named_course(), NewContestSerializer)
        return Response(_saved(create_contest(self.user, **fields)), status.HTTP_201_CREATED)

    @extend_schema(request=ContestChangeSerializer, responses=SavedContestSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the rules, making a new version. Other oracles bring the default baselines."""
        contest = self.get_object()
        changes = self._read_for(contest.course, ContestChangeSerializer)
        return Response(_saved(change_rules(self.user, contest, **changes)))

    @extend_schema(operation_id="contests_options", responses=ContestOptionsSerializer(many=True))
    @action(detail=False, url_path="options", url_name="options", pagination_class=None)
    def choices(self, request: Request) -> Response:
        """For each interface: its oracles, families, eligible baselines and defaults."""
        return Response(ContestOptionsSerializer(map(options_of, INTERFACES), many=True).data)


def _saved(saved: Saved) -> dict[str, Any]:
    return {**ContestSerializer(saved.contest).data, "warnings": saved.warnings}
