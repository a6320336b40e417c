from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.api.authentication import caller
from assignments.api.scores.serializers import AssignmentScoreSerializer, StandingSerializer
from assignments.courses.permissions import can_review
from assignments.deadlines import actions
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_marked
from assignments.scores.reading import own_standings, standing_of


class ExtensionSerializer(serializers.Serializer):
    due_at = serializers.DateTimeField(
        required=False, allow_null=True, help_text="Without an offset, in the course's time zone."
    )
    extra_attempts = serializers.IntegerField(required=False)


class OverrideSerializer(serializers.Serializer):
    score = serializers.FloatField(help_text="From 0 to 100. No penalty is taken from it.")
    comment = serializers.CharField(help_text="The student sees it.")


class OwnStandings(GenericAPIView[Any]):
    serializer_class = AssignmentScoreSerializer

    @extend_schema(responses=AssignmentScoreSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Your score, deadline and attempts on every assignment that you can see."""
        standings = own_standings(caller(request))
        rows: Any = [{"assignment": pk, **vars(each)} for pk, each in standings.items()]
        page = self.get_serializer(self.paginate_queryset(rows), many=True)
        return self.get_paginated_response(page.data)


class StudentStanding(APIView):
    @extend_schema(responses=StandingSerializer)
    def get(self, request: Request, pk: int, student_pk: int) -> Response:
        """One student's standing, for staff."""
        return Response(StandingSerializer(standing_of(*_find(request, pk, student_pk))).data)


class StudentExtension(APIView):
    serializer_class = ExtensionSerializer

    def get(self, request: Request, pk: int, student_pk: int) -> Response:
        """The student's extension, for staff."""
        assignment, student = _find(request, pk, student_pk)
        extension = get_object_or_404(assignment.extensions.all(), student=student)
        return Response(ExtensionSerializer(extension).data)

    def put(self, request: Request, pk: int, student_pk: int) -> Response:
        """Grant an extension, in place of any earlier one."""
        assignment, student = _find(request, pk, student_pk)
        form = ExtensionSerializer(data=request.data)
        with timezone.override(assignment.course.zone):
            form.is_valid(raise_exception=True)
        saved = actions.grant_extension(caller(request), assignment, student, **form.validated_data)
        return Response(ExtensionSerializer(saved).data)

    def delete(self, request: Request, pk: int, student_pk: int) -> Response:
        """Put the student back on the class's terms."""
        actions.withdraw_extension(caller(request), *_find(request, pk, student_pk))
        return Response(status=status.HTTP_204_NO_CONTENT)


class StudentOverride(APIView):
    serializer_class = OverrideSerializer

    def put(self, request: Request, pk: int, student_pk: int) -> Response:
        """Set the final score. Regrades leave it alone."""
        assignment, student = _find(request, pk, student_pk)
        form = OverrideSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        saved = actions.override_score(caller(request), assignment, student, **form.validated_data)
        return Response(OverrideSerializer(saved).data)

    def delete(self, request: Request, pk: int, student_pk: int) -> Response:
        """Let the attempts count again."""
        actions.remove_override(caller(request), *_find(request, pk, student_pk))
        return Response(status=status.HTTP_204_NO_CONTENT)


def _find(request: Request, pk: int, student_pk: int) -> tuple[Assignment, User]:
    user = caller(request)
    assignment = get_object_or_404(visible_marked(user), pk=pk)
    require(
        can_review(user, assignment.course),
        _("Only the course's staff may see its scores."),
    )
    return assignment, get_object_or_404(actions.students_of(assignment), pk=student_pk)
