from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import Resource
from assignments.api.scores.serializers import ScoreRowSerializer, score_rows
from assignments.courses.actions import create_course, edit_course
from assignments.courses.models import Course, Role
from assignments.courses.permissions import visible_courses
from assignments.scores.reading import course_scores


class CourseSerializer(serializers.ModelSerializer[Course]):
    role = serializers.ChoiceField(Role.choices, read_only=True, help_text="Yours.")

    class Meta:
        model = Course
        fields = ["id", "title", "time_zone", "role", "created_at"]


class CourseChangeSerializer(serializers.Serializer):
    title = serializers.CharField(required=False)
    time_zone = serializers.CharField(required=False)


class Courses(Resource[Course]):
    """The courses that you are enrolled in."""

    model = Course
    serializer_class = CourseSerializer

    def visible(self, user: User) -> QuerySet[Course]:
        return visible_courses(user).annotate(role=F("enrolments__role"))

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
        """Every student against every assignment. For the course's staff."""
        table = course_scores(self.user, self.get_object())
        return self.page_of(score_rows(table), ScoreRowSerializer)
