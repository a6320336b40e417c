from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments import permissions
from assignments.api.base import Resource, VisibleId, download, id_filter
from assignments.api.scores import StudentScoreSerializer, student_scores
from assignments.models import Assignment, Course, User
from assignments.publishing.actions import publish_task
from assignments.submissions.scores import assignment_scores
from reference.catalogue import get_task


class AssignmentSerializer(serializers.ModelSerializer[Assignment]):
    task = serializers.CharField(source="task_slug", read_only=True)

    class Meta:
        model = Assignment
        fields = ["id", "course", "task", "title", "published_at"]
        read_only_fields = fields


class PublishSerializer(serializers.Serializer):
    course = VisibleId(Course, permissions.visible_courses)
    task = serializers.SlugField(source="task_slug", max_length=100)
    title = serializers.CharField(
        max_length=200, allow_blank=True, required=False, help_text="By default, the task's."
    )


class AssignmentFilters(serializers.Serializer):
    course = id_filter("course_id")
    task = serializers.SlugField(source="task_slug", required=False)


@extend_schema_view(list=extend_schema(parameters=[AssignmentFilters]))
class Assignments(Resource[Assignment]):
    """The tasks published in your courses."""

    model = Assignment
    serializer_class = AssignmentSerializer
    filters = AssignmentFilters

    def visible(self, user: User) -> QuerySet[Assignment]:
        return permissions.visible_assignments(user)

    @extend_schema(request=PublishSerializer)
    def create(self, request: Request) -> Response:
        """Publish a catalogue task. For the course's instructors."""
        return self.created(publish_task(self.user, **self.read(PublishSerializer, request.data)))

    @extend_schema(responses={(200, "text/markdown"): OpenApiTypes.STR})
    @action(detail=True)
    def statement(self, request: Request, pk: str) -> HttpResponse:
        """Markdown, with TeX between dollar signs."""
        task = get_task(self.get_object().task_slug)
        return HttpResponse(task.statement(), content_type="text/markdown; charset=utf-8")

    @extend_schema(responses={(200, "text/x-python"): OpenApiTypes.STR})
    @action(detail=True)
    def starter(self, request: Request, pk: str) -> HttpResponse:
        """The file that a student starts from."""
        task = get_task(self.get_object().task_slug)
        source = task.starter().encode()
        return download(f"{task.function}.py", source, "text/x-python; charset=utf-8")

    @extend_schema(responses=StudentScoreSerializer(many=True))
    @action(detail=True)
    def scores(self, request: Request, pk: str) -> Response:
        """Where each student stands. For the course's staff."""
        standings = assignment_scores(self.user, self.get_object())
        return self.page_of(student_scores(standings), StudentScoreSerializer)
