"""The requests and answers of the routes that define a lab."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from assignments.api.accounts.views import PersonSerializer
from assignments.api.base import Number, OptionalFlag
from assignments.api.publishing.serializers import (
    POLICY,
    CourseChoiceSerializer,
    EditSerializer,
    VariantsField,
    numbers,
    strings,
)
from assignments.api.teams.serializers import TeamLabelSerializer, TeamSerializer
from assignments.labs.answers import blanks_of
from assignments.labs.dealing import Order
from assignments.labs.handouts import asked_in
from assignments.labs.models import Kind, Part
from assignments.publishing.models import Assignment
from assignments.teams.models import MAX_TEAM_SIZE
from reference.labs.questions import Question


@extend_schema_field(Question)  # type: ignore[arg-type]
class QuestionField(s.JSONField):
    """The use case reads it, and names what is wrong."""


class VariantSerializer(s.Serializer):
    number = s.IntegerField()
    formula = s.CharField()
    latex = s.CharField()
    start = numbers(allow_null=True)
    interval = numbers(allow_null=True)
    eps = s.FloatField(allow_null=True)
    parameters = s.DictField(child=s.FloatField())


class BlankSerializer(s.Serializer):
    name = s.CharField(help_text="Its key in an upload’s `answers`.")
    label = s.CharField()  # type: ignore[assignment]


class RubricLineSerializer(s.Serializer):
    title = s.CharField()
    points = Number()


class PartSerializer(s.Serializer):
    """Its context has the caller's `variant`, and whether they are `staff`."""

    id = s.IntegerField()
    position = s.IntegerField()
    kind = s.CharField(help_text="`task`, `numbers` or `hand`.")
    title = s.CharField(source="__str__")
    instructions = s.CharField(help_text="Markdown.")
    points = s.FloatField()
    task = s.CharField(source="task.task_slug", allow_null=True)
    assignment = s.IntegerField(
        source="task_id",
        allow_null=True,
        help_text="A task’s id under `assignments/`, for its statement, tests and practice.",
    )
    prompt = s.SerializerMethodField(help_text="Which numbers to find, and how to type them.")
    blanks = s.SerializerMethodField(help_text="The numbers to type, for your variant.")
    question = s.SerializerMethodField(help_text="Null for students.")
    rubric = s.SerializerMethodField()
    takes_file = s.BooleanField()

    def get_prompt(self, part: Part) -> str:
        return " ".join(asked_in(part))

    @extend_schema_field(BlankSerializer(many=True))
    def get_blanks(self, part: Part) -> Any:
        return BlankSerializer(blanks_of(part, self.context["variant"]), many=True).data

    @extend_schema_field(QuestionField(allow_null=True))
    def get_question(self, part: Part) -> Any:
        question = part.question if self.context["staff"] else None
        return question.model_dump(mode="json") if question else None

    @extend_schema_field(RubricLineSerializer(many=True))
    def get_rubric(self, part: Part) -> Any:
        return RubricLineSerializer(part.criteria, many=True).data


class SavedPartSerializer(PartSerializer):
    warnings = s.SerializerMethodField()

    def get_warnings(self, part: Part) -> list[str]:
        return self.context["warnings"]


class LabSerializer(s.ModelSerializer[Assignment]):
    title = s.CharField(source="display_title", read_only=True)
    state = s.CharField(read_only=True, help_text="draft, scheduled, open or closed.")
    page = s.CharField(source="get_absolute_url", read_only=True, help_text="The students’ page.")
    variant_count = s.IntegerField(source="lab.variant_count", read_only=True)
    team_size = s.IntegerField(source="lab.team_size", read_only=True, help_text="1 is no teams.")
    students_form_teams = s.BooleanField(source="lab.students_form_teams", read_only=True)
    archived = s.BooleanField(source="course.archived", read_only=True, help_text="Its course is.")

    class Meta:
        model = Assignment
        fields = [
            *("id", "course", "title", "points", "state", "page", "variant_count"),
            *("published_at", "due_at", "closes_at", *POLICY),
            *("team_size", "students_form_teams"),
            *("resit_of", "only_chosen", "archived"),
        ]
        read_only_fields = fields


class LabDetailSerializer(LabSerializer):
    variant = s.SerializerMethodField(help_text="Yours. Staff have the first.")
    team = s.SerializerMethodField(help_text="Yours, if you are in one.")
    parts = s.SerializerMethodField()

    class Meta(LabSerializer.Meta):
        fields = [*LabSerializer.Meta.fields, "variant", "team", "parts"]

    @extend_schema_field(VariantSerializer(allow_null=True))
    def get_variant(self, _lab: Assignment) -> Any:
        variant = self.context["variant"]
        return VariantSerializer(variant).data if variant else None

    @extend_schema_field(TeamSerializer(allow_null=True))
    def get_team(self, _lab: Assignment) -> Any:
        return TeamSerializer(team).data if (team := self.context["team"]) else None

    @extend_schema_field(PartSerializer(many=True))
    def get_parts(self, _lab: Assignment) -> Any:
        return PartSerializer(self.context["parts"], many=True, context=self.context).data


class CreatedLabSerializer(LabDetailSerializer):
    warnings = s.SerializerMethodField()

    class Meta(LabDetailSerializer.Meta):
        fields = [*LabDetailSerializer.Meta.fields, "warnings"]

    def get_warnings(self, _lab: Assignment) -> list[str]:
        return self.context["warnings"]


class RaiseLimitsSerializer(s.Serializer):
    raise_limits = s.BooleanField(
        required=False,
        help_text="Take the `offered_limits` of a refusal, for each task that needs them.",
    )


class PartFieldsSerializer(s.Serializer):
    title = s.CharField(required=False, allow_blank=True, help_text="By default, its task’s.")
    instructions = s.CharField(required=False, allow_blank=True, help_text="Markdown.")
    points = Number(required=False, help_text="With a rubric, its sum.")
    question = QuestionField(required=False, allow_null=True, help_text="For `numbers`.")
    rubric = RubricLineSerializer(many=True, required=False, help_text="For `hand`.")
    takes_file = OptionalFlag(required=False, help_text="For `hand`: a file such as a PDF.")


class PartDefinitionSerializer(PartFieldsSerializer):
    kind = s.ChoiceField(Kind.choices)
    task = s.SlugField(
        required=False, max_length=100, help_text="For `task`: a catalogue’s or own slug."
    )


class PartChangeSerializer(PartFieldsSerializer):
    position = s.IntegerField(required=False, min_value=1)


class NewPartSerializer(PartDefinitionSerializer, PartChangeSerializer, RaiseLimitsSerializer):
    pass


class LabEditSerializer(EditSerializer):
    team_size = s.IntegerField(
        required=False,
        min_value=1,
        max_value=MAX_TEAM_SIZE,
        help_text="The most students in a team. At first it is 1, which is no teams.",
    )
    students_form_teams = OptionalFlag(required=False, help_text="At first only staff set them.")


class NewLabSerializer(CourseChoiceSerializer, LabEditSerializer, RaiseLimitsSerializer):
    title = s.CharField(
        max_length=200,
        allow_blank=True,
        required=False,
        help_text="By default, a ready-made lab’s.",
    )
    ready = s.SlugField(
        required=False, help_text="One of `ready-labs/`, in place of `variants` and `parts`."
    )
    points = None  # type: ignore[assignment]
    variants = VariantsField(required=False, allow_null=True)
    parts = PartDefinitionSerializer(many=True, required=False)


class ReadyLabSerializer(s.Serializer):
    slug = s.CharField()
    title = s.CharField()
    points = s.FloatField()
    variant_count = s.IntegerField()
    parts = RubricLineSerializer(many=True)
    statement = s.CharField(help_text="Markdown.")


class LabVariantsSerializer(s.Serializer):
    definition = VariantsField(allow_null=True, help_text="As `PUT` takes it.")
    variants = VariantSerializer(many=True)
    warnings = strings()


class SolvedVariantSerializer(VariantSerializer):
    answers = s.DictField(
        child=s.DictField(child=s.FloatField()), help_text="By the part’s id and the blank’s name."
    )


class HolderSerializer(s.Serializer):
    student = PersonSerializer(source="enrolment.user")
    group = s.CharField(source="enrolment.group")
    variant = s.IntegerField(allow_null=True)
    has_uploads = s.BooleanField()
    team = TeamLabelSerializer(allow_null=True)


class VariantChoiceSerializer(s.Serializer):
    variant = s.IntegerField()


class StudentVariantSerializer(VariantChoiceSerializer):
    student = s.IntegerField()


class DealSerializer(s.Serializer):
    """One of the three fields."""

    order = s.ChoiceField(
        Order.choices, required=False, help_text="Those who have uploaded keep their variants."
    )
    list = s.CharField(required=False, help_text="An address and a variant on each line.")
    students = StudentVariantSerializer(many=True, required=False)


class DealtSerializer(s.Serializer):
    changed = s.IntegerField()
