from django.utils.translation import get_language
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from assignments.publishing.stopping_rules import other_rules
from assignments.wording import translated
from reference.catalogue import UnknownTask, all_tasks, get_task
from reference.formulas.own_functions import domain_of
from reference.task import Task


class TaskSerializer(serializers.Serializer):
    slug = serializers.CharField()
    title = serializers.SerializerMethodField()
    function = serializers.CharField(help_text="The name that a solution must define.")

    def get_title(self, task: Task) -> str:
        return translated(task.title, task.slug)


class TaskDetailSerializer(TaskSerializer):
    weights = serializers.DictField(child=serializers.FloatField())
    statement = serializers.SerializerMethodField(
        help_text="Markdown, with TeX between dollar signs."
    )
    starter = serializers.CharField(help_text="The Python file that a student starts from.")
    forms = serializers.SerializerMethodField(help_text="The method's forms, by name.")
    stopping_rules = serializers.SerializerMethodField(
        help_text="The other stopping rules that an assignment may accept, by name."
    )
    forbidden_imports = serializers.ListField(child=serializers.CharField())
    own_functions_need = serializers.SerializerMethodField(
        help_text="`interval` or `start`; null if the task takes no own functions."
    )

    def get_statement(self, task: Task) -> str:
        return task.statement(get_language()[:2])

    def get_forms(self, task: Task) -> dict[str, str]:
        return {name: translated(text, task.slug) for name, text in task.forms.items()}

    def get_stopping_rules(self, task: Task) -> dict[str, str]:
        return other_rules(task)

    def get_own_functions_need(self, task: Task) -> str | None:
        return domain_of(task)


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
            refusal = _("The catalogue has no task %(task)s.") % {"task": repr(slug)}
            raise NotFound(refusal) from error
