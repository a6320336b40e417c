from typing import Any

from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import ArchivedFilter, Resource
from assignments.api.scores.serializers import ScoreRowSerializer, score_rows
from assignments.courses.actions import create_course, edit_course
from assignments.courses.models import Course, Role
from assignments.courses.ordering import ByName
from assignments.courses.permissions import visible_courses
from assignments.dashboard.grid import grid_of
from assignments.dashboard.search import find_students


class CourseSerializer(serializers.ModelSerializer[Course]):
    role = serializers.ChoiceField(Role.choices, read_only=True, help_text="Yours.")
    archived = serializers.BooleanField(read_only=True, help_text="If so, it is read-only.")

    class Meta:
        model = Course
        fields = ["id", "title", "time_zone", "role", "archived", "created_at"]


class CourseChangeSerializer(serializers.Serializer):
    title = serializers.CharField(required=False)
    time_zone = serializers.CharField(required=False)


class CourseFilters(serializers.Serializer):
    archived = ArchivedFilter("archived_at")


def with_roles(user: User) -> QuerySet[Course]:
    return visible_courses(user).annotate(role=F("enrolments__role"))


@extend_schema_view(list=extend_schema(parameters=[CourseFilters]))
class Courses(Resource[Course]):
    """The courses that you are enrolled in."""

    model = Course
    serializer_class = CourseSerializer
    filters = CourseFilters

    def visible(self, user: User) -> QuerySet[Course]:
        return with_roles(user)

    def create(self, request: Request) -> Response:
        """Create a course, with yourself as its instructor."""
        course = create_course(self.user, **self.read(CourseSerializer, request.data))
        return self.created(self.get_queryset().get(pk=course.pk))

    @extend_schema(request=CourseChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the title or the time zone. For the course's instructors."""
        edit_course(self.user, self.get_object(), **self.read(CourseChangeSerializer, request.data))
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(responses=ScoreRowSerializer(many=True))
    @action(detail=True)
    def scores(self, request: Request, pk: str) -> Response:
        """Every student against every assignment, with their total. For the course's staff."""
        course = self.get_object()
        students: Any = ByName(find_students(self.user, course))
        grid = grid_of(self.user, course, self.paginate_queryset(students) or ())
        return self.get_paginated_response(ScoreRowSerializer(score_rows(grid), many=True).data)
