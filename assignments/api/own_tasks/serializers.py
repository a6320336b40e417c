"""The requests and answers of the own tasks' routes."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from assignments.api.base import ids
from assignments.api.publishing.serializers import CourseChoiceSerializer, strings
from assignments.own_tasks.models import OwnTask, Tryout
from assignments.own_tasks.publishing import uses_of
from assignments.wording import translated
from reference.own_tasks.definition import MAX_SOLUTIONS, FurtherSolution, TaskDefinition
from reference.text import Text


@extend_schema_field(TaskDefinition)  # type: ignore[arg-type]
class DefinitionField(s.JSONField):
    """The use case reads it, and names what is wrong."""


@extend_schema_field(FurtherSolution)  # type: ignore[arg-type]
class SolutionField(s.JSONField):
    pass


class Sentence(s.CharField):
    def to_representation(self, value: Text) -> str:  # type: ignore[override]
        return translated(value)


class OwnTaskEditSerializer(s.Serializer):
    definition = DefinitionField()
    solutions = s.ListField(child=SolutionField(), max_length=MAX_SOLUTIONS, required=False)


class NewOwnTaskSerializer(CourseChoiceSerializer, OwnTaskEditSerializer):
    pass


class OwnTaskChangeSerializer(OwnTaskEditSerializer):
    definition = s.DictField(  # type: ignore[assignment]
        required=False, help_text="Those fields of the definition that are to be replaced."
    )


class OwnTaskImportSerializer(CourseChoiceSerializer):
    file = s.FileField(help_text="As `export/` gives it.")


class TrialLineSerializer(s.Serializer):
    file = s.CharField()
    line = s.IntegerField()
    cell = s.IntegerField(allow_null=True)


class TrialFindingSerializer(s.Serializer):
    code = s.CharField()
    message = Sentence(source="text")
    location = TrialLineSerializer(allow_null=True)


class TrialScoreSerializer(s.Serializer):
    seed = s.IntegerField()
    score = s.FloatField()
    finding = TrialFindingSerializer(allow_null=True, help_text="The first.")


class TrialRowSerializer(s.Serializer):
    name = s.CharField()
    role = s.CharField(help_text="`solver`, `right` or `wrong`.")
    scores = TrialScoreSerializer(many=True)


class TrialSerializer(s.ModelSerializer[Tryout]):
    state = s.CharField(
        source="status",
        help_text="waiting, running, passed or refused; failed after a fault of ours.",
    )
    number = s.IntegerField(allow_null=True, help_text="The task’s version, if it is of one.")
    made_version = s.IntegerField(
        source="version.number", allow_null=True, help_text="Of `assignment`, once it has passed."
    )
    done = s.IntegerField(source="outcome.done")
    total = s.IntegerField(source="outcome.total", allow_null=True, help_text="Steps.")
    refusal = Sentence(source="outcome.refusal", allow_null=True)
    location = TrialLineSerializer(source="outcome.location", allow_null=True)
    warnings = s.ListField(child=Sentence(), source="outcome.warnings")
    rows = TrialRowSerializer(source="outcome.rows", many=True)

    class Meta:
        model = Tryout
        fields = [
            *("id", "own_task", "number", "assignment", "made_version", "state", "done", "total"),
            *("refusal", "location", "warnings", "rows", "requested_by"),
            *("created_at", "finished_at"),
        ]
        read_only_fields = fields


class OwnTaskSerializer(s.ModelSerializer[OwnTask]):
    slug = s.CharField(help_text="Its `task` in an assignment or a lab’s part.")
    version = s.IntegerField(source="current.number")
    state = s.CharField(source="current.status", help_text="That of its trial.")
    page = s.CharField(source="get_absolute_url")

    class Meta:
        model = OwnTask
        fields = ["id", "course", "slug", "title", "version", "state", "page"]
        read_only_fields = fields


class OwnTaskUseSerializer(s.Serializer):
    id = s.IntegerField(source="assignment.pk")
    is_current = s.BooleanField(help_text="It has the task as it is now.")


class OwnTaskDetailSerializer(OwnTaskSerializer):
    definition = s.SerializerMethodField()
    solutions = s.SerializerMethodField()
    trial = TrialSerializer(source="current")
    assignments = s.SerializerMethodField()

    class Meta(OwnTaskSerializer.Meta):
        fields = [*OwnTaskSerializer.Meta.fields, "definition", "solutions", "trial", "assignments"]

    @extend_schema_field(DefinitionField())
    def get_definition(self, own_task: OwnTask) -> dict[str, Any]:
        return own_task.latest.package.definition.model_dump(mode="json")

    @extend_schema_field(s.ListField(child=SolutionField()))
    def get_solutions(self, own_task: OwnTask) -> list[dict[str, Any]]:
        return [each.model_dump(mode="json") for each in own_task.latest.package.solutions]

    @extend_schema_field(OwnTaskUseSerializer(many=True))
    def get_assignments(self, own_task: OwnTask) -> Any:
        return OwnTaskUseSerializer(uses_of(own_task), many=True).data


class AssignmentsToUpdateSerializer(s.Serializer):
    assignments = ids(required=False, help_text="By default, all that use the task.")


class UpdatedAssignmentSerializer(s.Serializer):
    assignment = s.IntegerField()
    version = s.IntegerField(allow_null=True, help_text="Null while `trial` has to pass first.")
    trial = s.IntegerField(allow_null=True)


class UpdatedAssignmentsSerializer(s.Serializer):
    updated = UpdatedAssignmentSerializer(many=True)
    warnings = strings()


class OfferedInterfaceSerializer(s.Serializer):
    interface = s.CharField()
    name = s.CharField()
    oracles = strings()
    eps_means = strings()
    families = s.DictField(child=s.CharField(), help_text="Their names, by key.")
