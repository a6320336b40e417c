from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from reference.catalogue import UnknownTask, all_tasks, get_task


class TaskSerializer(serializers.Serializer):
    slug = serializers.CharField()
    title = serializers.CharField()
    function = serializers.CharField(help_text="The name that a solution must define.")


class TaskDetailSerializer(TaskSerializer):
    weights = serializers.DictField(child=serializers.FloatField())
    statement = serializers.CharField(help_text="Markdown, with TeX between dollar signs.")
    starter = serializers.CharField(help_text="The Python file that a student starts from.")


class Tasks(GenericViewSet):
    """The catalogue of tasks that an instructor can publish."""

    serializer_class = TaskSerializer
    lookup_field = "slug"

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(all_tasks())  # type: ignore[arg-type]
        return self.get_paginated_response(TaskSerializer(page, many=True).data)

    @extend_schema(
        parameters=[OpenApiParameter("slug", str, "path")], responses=TaskDetailSerializer
    )
    def retrieve(self, request: Request, slug: str) -> Response:
        try:
            return Response(TaskDetailSerializer(get_task(slug)).data)
        except UnknownTask as error:
            raise NotFound(f"The catalogue has no task {slug!r}.") from error
