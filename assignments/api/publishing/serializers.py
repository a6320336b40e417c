"""The requests and answers of the assignments' routes."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from assignments.api.base import Number, VisibleId
from assignments.courses.models import Course
from assignments.courses.permissions import visible_courses
from assignments.publishing.lifecycle import Move
from assignments.publishing.models import MAX_POINTS, Assignment, AssignmentVersion, Counted
from assignments.publishing.versions import customisation_of
from reference.labs.variants import Variants

POLICY = ["late_penalty_per_day", "late_penalty_cap", "attempt_limit", "counted"]


def strings(**options: Any) -> s.ListField:
    return s.ListField(child=s.CharField(), **options)


def numbers(**options: Any) -> s.ListField:
    return s.ListField(child=s.FloatField(), **options)


class AssignmentSerializer(s.ModelSerializer[Assignment]):
    task = s.CharField(source="task_slug", read_only=True, help_text="Blank for a lab.")
    is_lab = s.BooleanField(read_only=True, help_text="If so, `labs/` has it under the same id.")
    is_contest = s.BooleanField(read_only=True, help_text="If so, `contests/` has its rules.")
    page = s.CharField(source="get_absolute_url", read_only=True, help_text="The students’ page.")
    title = s.CharField(source="display_title", read_only=True)
    points = s.FloatField(source="worth", read_only=True, help_text="What a score of 100 is worth.")
    state = s.CharField(read_only=True, help_text="draft, scheduled, open or closed.")
    version = s.IntegerField(source="current_version.number", read_only=True, allow_null=True)
    archived = s.BooleanField(source="course.archived", read_only=True, help_text="Its course is.")

    class Meta:
        model = Assignment
        fields = [
            *("id", "course", "task", "title", "points", "state", "version"),
            *("published_at", "due_at", "closes_at", *POLICY),
            *("resit_of", "only_chosen"),
            *("is_lab", "is_contest", "part_of", "page", "archived"),
        ]
        read_only_fields = fields


class EditedSerializer(AssignmentSerializer):
    warnings = strings(read_only=True)

    class Meta(AssignmentSerializer.Meta):
        fields = [*AssignmentSerializer.Meta.fields, "warnings"]


class CourseChoiceSerializer(s.Serializer):
    course = VisibleId(Course, visible_courses)


class PolicySerializer(s.Serializer):
    late_penalty_per_day = s.FloatField(required=False, help_text="In per cent of the score.")
    late_penalty_cap = s.FloatField(required=False, help_text="In per cent of the score.")
    attempt_limit = s.IntegerField(required=False, allow_null=True)
    counted = s.ChoiceField(Counted.choices, required=False)


class EditSerializer(PolicySerializer):
    title = s.CharField(
        max_length=200, allow_blank=True, required=False, help_text="By default, the task's."
    )
    points = Number(
        required=False,
        min_value=0,
        max_value=MAX_POINTS,
        help_text="What a score of 100 adds to the course total: 100 at first, and 0 for nothing.",
    )
    statements = s.DictField(
        child=s.CharField(allow_blank=True),
        required=False,
        help_text="Markdown by language. A blank one returns to the catalogue's.",
    )
    published_at = s.DateTimeField(
        required=False, allow_null=True, help_text="Null is a draft, and a time ahead a schedule."
    )
    due_at = s.DateTimeField(required=False, allow_null=True)
    closes_at = s.DateTimeField(required=False, allow_null=True)


class PublishSerializer(CourseChoiceSerializer, EditSerializer):
    task = s.SlugField(source="task_slug", max_length=100)


class WeeklySerializer(CourseChoiceSerializer, PolicySerializer):
    first_due_at = s.DateTimeField()
    tasks = strings(required=False, help_text="By default, the whole catalogue.")
    keep_order = s.BooleanField(
        default=False,
        help_text="Take `tasks` in the order given, not the catalogue's, and make it the course's.",
    )
    per_week = s.IntegerField(default=3)
    weeks_off = s.ListField(
        child=s.DateField(),
        required=False,
        max_length=100,
        help_text="Any day of each week, Monday to Sunday, that is to have no deadline.",
    )
    preview = s.BooleanField(default=False, help_text="Only say what would be done.")
    days_open = s.IntegerField(
        required=False, allow_null=True, help_text="Open so many days before the deadline."
    )
    draft = s.BooleanField(default=False)
    move_existing = s.BooleanField(
        default=False, help_text="Give the deadlines and policy to tasks already in the course."
    )


class PlannedAssignmentSerializer(AssignmentSerializer):
    id = s.IntegerField(read_only=True, allow_null=True, help_text="Null until it is added.")
    page = s.SerializerMethodField(help_text="Null in a preview.")  # type: ignore[assignment]

    def get_page(self, assignment: Assignment) -> str | None:
        return assignment.get_absolute_url() if assignment.pk else None


class WeekEntrySerializer(s.Serializer):
    assignment = PlannedAssignmentSerializer()
    fate = s.CharField(help_text="added, moved or kept.")
    previous_due_at = s.DateTimeField(allow_null=True)


class WeekSerializer(s.Serializer):
    starts_on = s.DateField(help_text="Its Monday.")
    due_at = s.DateTimeField(allow_null=True, help_text="Null for a week off.")
    tasks = WeekEntrySerializer(source="entries", many=True)


class WeeklyOutcomeSerializer(s.Serializer):
    saved = s.BooleanField(help_text="False for a preview.")
    added = PlannedAssignmentSerializer(many=True)
    moved = AssignmentSerializer(many=True)
    kept = AssignmentSerializer(many=True)
    weeks = WeekSerializer(many=True)


class MoveSerializer(s.Serializer):
    move = s.ChoiceField([move.value for move in Move])


class LanguageSerializer(s.Serializer):
    language = s.CharField(required=False, help_text="en, ru or uk; by default, the request's.")


class OwnFunctionSerializer(s.Serializer):
    formula = s.CharField()
    interval = numbers(required=False, allow_null=True)
    start = numbers(required=False, allow_null=True)
    parameters = s.DictField(child=numbers(), required=False, help_text="[low, high] by name.")
    eps = s.FloatField(required=False, allow_null=True)
    hidden = s.BooleanField(required=False)


@extend_schema_field(Variants)  # type: ignore[arg-type]
class VariantsField(s.JSONField):
    """The use case reads it, and names what is wrong."""


class CustomisationSerializer(s.Serializer):
    """How an assignment's tests differ from the catalogue's."""

    contest = s.DictField(read_only=True, allow_null=True, help_text="As `contests/` sets it.")
    weights = s.DictField(child=s.FloatField(), required=False)
    eps_factor = s.FloatField(required=False)
    limits = s.DictField(
        child=s.FloatField(allow_null=True),
        required=False,
        help_text="cpu_seconds, wall_seconds, calls and memory_mb, for one case.",
    )
    refused_forms = strings(required=False)
    stopping_rules = strings(
        required=False, help_text="`step` and `value`, besides the test on the gradient."
    )
    allowed_imports = strings(required=False)
    forbidden_imports = strings(required=False)
    own_functions = OwnFunctionSerializer(many=True, required=False)
    variants = VariantsField(read_only=True, allow_null=True, help_text="Of the task’s lab.")


class VersionSerializer(s.ModelSerializer[AssignmentVersion]):
    tests = s.SerializerMethodField()

    class Meta:
        model = AssignmentVersion
        fields = ["number", "created_by", "created_at", "tests"]
        read_only_fields = fields

    @extend_schema_field(CustomisationSerializer)
    def get_tests(self, version: AssignmentVersion) -> dict[str, Any]:
        return customisation_of(version).model_dump(mode="json")


class SavedTestsSerializer(s.Serializer):
    version = VersionSerializer(allow_null=True, help_text="Null when nothing changed.")
    warnings = strings()


class TermsSerializer(s.Serializer):
    """Each field is empty where the catalogue's statement still holds."""

    weights = s.DictField(child=s.FloatField())
    eps_factor = s.FloatField(allow_null=True)
    limits = s.DictField(child=s.FloatField())
    accepted_forms = strings()
    refused_forms = strings()
    allowed_imports = strings()
    forbidden_imports = strings()
    stopping_rules = strings(help_text="All the accepted rules, as formulas.")
    any_method = s.BooleanField(help_text="The method has no weight, so another is not capped.")
