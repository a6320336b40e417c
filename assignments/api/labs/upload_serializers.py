"""The requests and answers of the routes for uploads to a lab."""

import json
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers as s
from rest_framework.fields import empty

from assignments.api.accounts.views import PersonSerializer
from assignments.api.base import id_filter
from assignments.api.labs.serializers import VariantSerializer
from assignments.api.scores.serializers import StandingSerializer
from assignments.api.submissions.views import GradeSerializer, UploadSerializer
from assignments.api.teams.serializers import TeamLabelSerializer
from assignments.reporting.labs import FILE_FORMATS, PartResult
from assignments.wording import translated
from reference.labs.questions import Mark

MAX_ID_DIGITS = 18


class AnswersField(s.DictField):
    child = s.DictField(child=s.CharField(allow_blank=True))

    def get_value(self, dictionary: Any) -> Any:
        return dictionary.get(self.field_name, empty)

    def to_internal_value(self, data: Any) -> dict[Any, Any]:
        """A form carries it as JSON text."""
        try:
            given = json.loads(data) if isinstance(data, str) else data
        except (ValueError, RecursionError):
            given = None
        read = super().to_internal_value(given) if isinstance(given, dict) else {"": None}
        if not all(key.isdecimal() and len(key) <= MAX_ID_DIGITS for key in read):
            example = '{"12": {"x_1": "-5/7"}}'
            refusal = _(
                "Give the numbers as JSON, by the part’s id and the blank’s name: %(example)s"
            )
            raise s.ValidationError(refusal % {"example": example})
        return {int(key): typed for key, typed in read.items()}


class NewLabUploadSerializer(UploadSerializer):
    """What is left out is carried over from your last upload."""

    assignment = None  # type: ignore[assignment]
    tasks = s.ListField(
        child=s.IntegerField(),
        required=False,
        help_text="The ids of the parts that the code is for. By default, all the tasks.",
    )
    answers = AnswersField(
        required=False,
        help_text="Typed numbers, by the part’s id and the blank’s name. In a form, as JSON text.",
    )
    attachment = s.ListField(
        child=s.FileField(allow_empty_file=True),
        required=False,
        help_text="A file for a hand-marked part. Repeat the field for several parts.",
    )
    attachment_part = s.ListField(
        child=s.IntegerField(),
        required=False,
        help_text="Each attachment’s part, in the same order. Not needed if one part takes a file.",
    )


class LabUploadFilters(s.Serializer):
    student = id_filter("credits__person_id")
    team = id_filter("team_id")


class ComparisonOptions(s.Serializer):
    format = s.ChoiceField(FILE_FORMATS, default="pdf")


class LabUploadSerializer(s.Serializer):
    id = s.IntegerField(source="upload.pk")
    lab = s.IntegerField(source="upload.assignment_id")
    author = PersonSerializer(source="upload.author")
    team = TeamLabelSerializer(source="upload.team", allow_null=True)
    variant = s.IntegerField(source="upload.variant", allow_null=True)
    submitted_at = s.DateTimeField(source="upload.submitted_at")
    page = s.CharField(source="upload.get_absolute_url")
    state = s.CharField(
        source="attempt.state", help_text="`waiting`, `running`, `done` or `failed`."
    )
    rejected = s.BooleanField(
        source="attempt.rejected", help_text="Nothing in it could be loaded; no attempt is used."
    )
    grade = GradeSerializer(help_text="What its automatic parts add to the lab’s 100.")


class NumberMarkSerializer(s.Serializer):
    blanks = s.ListField(source="fields", child=s.CharField())
    status = s.CharField(
        help_text="`right`, `wrong`, `blank`, or `carried`: it follows from an earlier wrong one."
    )
    message = s.SerializerMethodField()

    def get_message(self, mark: Mark) -> str:
        return translated(mark.text)


class AnswerSerializer(s.Serializer):
    typed = s.DictField(child=s.CharField())
    marks = NumberMarkSerializer(source="checked.marks", many=True)


class AttachmentSerializer(s.Serializer):
    id = s.IntegerField(help_text="Under `lab-attachments/`.")
    name = s.CharField()
    size = s.IntegerField()


class HandMarkSerializer(s.Serializer):
    points = s.ListField(child=s.FloatField(), help_text="For each criterion of the rubric.")
    comment = s.CharField()
    marked_by = s.CharField()
    marked_at = s.DateTimeField()


class PartResultSerializer(s.Serializer):
    part = s.IntegerField(source="part.pk")
    kind = s.CharField(source="part.kind")
    title = s.CharField(source="part")
    points = s.FloatField(source="part.points")
    state = s.CharField(
        help_text="`done`, `missing`, `awaits-marking`, `waiting`, `running` or `failed`."
    )
    earned = s.FloatField(allow_null=True, help_text="Points, before any late penalty.")
    submission = s.SerializerMethodField(
        help_text="A task’s, with its report, under `submissions/`."
    )
    answer = AnswerSerializer(allow_null=True)
    attachment = AttachmentSerializer(allow_null=True)
    mark = HandMarkSerializer(allow_null=True)

    def get_submission(self, result: PartResult) -> int | None:
        return result.submission.pk if result.submission else None


class MethodRowSerializer(s.Serializer):
    title = s.CharField()
    status = s.CharField()
    iterations = s.IntegerField(allow_null=True)
    calls = s.DictField(child=s.IntegerField())
    error = s.FloatField(allow_null=True)
    ratio = s.FloatField(allow_null=True, help_text="Of successive errors.")
    order = s.FloatField(allow_null=True, help_text="Of convergence.")


class MethodsSerializer(s.Serializer):
    rows = MethodRowSerializer(many=True)
    plots = s.ListField(child=s.CharField())


class LabReportSerializer(LabUploadSerializer):
    credited = PersonSerializer(source="people", many=True, help_text="Whose work it is.")
    function = VariantSerializer(source="variant", allow_null=True)
    parts = PartResultSerializer(many=True)
    comparison = MethodsSerializer(allow_null=True, help_text="Null until it is graded.")
    standing = StandingSerializer(help_text="In the lab as a whole, with hand marks.")
