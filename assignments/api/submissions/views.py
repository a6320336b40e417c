from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import (
    OpenApiParameter,
    extend_schema,
    extend_schema_field,
    extend_schema_view,
)
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.accounts.views import PersonSerializer
from assignments.api.authentication import caller
from assignments.api.base import KEY_HEADER, Resource, VisibleId, download, id_filter
from assignments.api.fixed_fields import FixedFields
from assignments.api.grading.serializers import RunDetailSerializer, RunSerializer
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import (
    plain_task,
    visible_assignments,
    visible_of_any_kind,
)
from assignments.reporting.counting import gradebook_entry
from assignments.scores.reading import grade_of, grades_of
from assignments.submissions.models import Submission
from assignments.submissions.permissions import (
    listed_submissions,
    submission_or_404,
    visible_submissions,
)
from assignments.uploads.actions import hand_in

IDEMPOTENCY_KEY = OpenApiParameter(
    KEY_HEADER,
    location=OpenApiParameter.HEADER,
    description="Any text. The same file sent again with the same key is stored once.",
)


class GradeSerializer(FixedFields, serializers.Serializer):
    score = serializers.FloatField(
        allow_null=True, help_text="This attempt's, after the late penalty."
    )
    raw_score = serializers.FloatField(allow_null=True)
    late_days = serializers.IntegerField()
    penalty = serializers.FloatField(help_text="In per cent of the raw score.")


class GradebookEntrySerializer(FixedFields, serializers.Serializer):
    assignment = serializers.IntegerField(help_text="The lab, for a task within one.")
    score = serializers.FloatField(help_text="What the gradebook holds, from 0 to 100.")
    points = serializers.FloatField(help_text="The score in the assignment's points.")
    max_points = serializers.FloatField()
    overridden = serializers.BooleanField()
    override_comment = serializers.CharField()
    counted_submission = serializers.IntegerField(allow_null=True)
    counts = serializers.BooleanField(help_text="The score is this submission's `grade.score`.")
    message = serializers.CharField(help_text="Why the score is not the report's; else empty.")
    provisional = serializers.BooleanField(help_text="A contest's final will replace the score.")


class SubmissionListSerializer(serializers.ListSerializer[Submission]):
    def to_representation(self, data: Any) -> list[Any]:
        """Read a whole page's grades at once."""
        self.context["grades"] = grades_of(data, caller(self.context["request"]))
        return super().to_representation(data)


class SubmissionSerializer(FixedFields, serializers.ModelSerializer[Submission]):
    author = PersonSerializer(read_only=True)
    current_run = RunSerializer(read_only=True)
    grade = serializers.SerializerMethodField()

    class Meta:
        model = Submission
        fields = [
            "id",
            "assignment",
            "lab_upload",
            "variant",
            "author",
            "file_name",
            "size",
            "submitted_at",
            "current_run",
            "grade",
        ]
        read_only_fields = fields
        list_serializer_class = SubmissionListSerializer

    @extend_schema_field(GradeSerializer)
    def get_grade(self, submission: Submission) -> dict[str, Any]:
        listed = self.context.get("grades", {}).get(submission.pk)
        grade = listed or grade_of(submission, caller(self.context["request"]))
        return dict(GradeSerializer(grade).data)


class SubmissionDetailSerializer(SubmissionSerializer):
    current_run = RunDetailSerializer(read_only=True)
    gradebook = serializers.SerializerMethodField(
        help_text="Null until it is graded, and where the gradebook holds nothing."
    )

    class Meta(SubmissionSerializer.Meta):
        fields = [*SubmissionSerializer.Meta.fields, "gradebook"]

    @extend_schema_field(GradebookEntrySerializer(allow_null=True))
    def get_gradebook(self, submission: Submission) -> dict[str, Any] | None:
        entry = gradebook_entry(
            caller(self.context["request"]), submission, self.context.get("role")
        )
        return dict(GradebookEntrySerializer(entry).data) if entry else None


class AssignmentId(VisibleId):
    def to_internal_value(self, data: Any) -> Any:
        pk = serializers.IntegerField().to_internal_value(data)
        return plain_task(caller(self.context["request"]), pk) or super().to_internal_value(data)


class UploadSerializer(serializers.Serializer):
    assignment = AssignmentId(Assignment, visible_assignments)
    file = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        required=False,
        help_text="A .py, .ipynb or .zip file. Repeat the field for several files.",
    )
    path = serializers.ListField(
        child=serializers.CharField(trim_whitespace=False),
        required=False,
        help_text="Each file’s path in its folder, in the files’ order.",
    )
    # The metaclass moves declared fields aside, so this does not hide `Field.source`.
    source = serializers.CharField(  # type: ignore[assignment]
        required=False,
        allow_blank=True,
        trim_whitespace=False,
        help_text="Code, in place of a file.",
    )


class HandInSerializer(UploadSerializer):
    # A lab's id is let through, to be refused with the way to the lab.
    assignment = AssignmentId(Assignment, visible_of_any_kind)


class SubmissionFilters(serializers.Serializer):
    course = id_filter("assignment__course_id")
    assignment = id_filter("assignment_id")
    lab = id_filter("lab_upload__assignment_id")
    author = id_filter("author_id")


@extend_schema_view(list=extend_schema(parameters=[SubmissionFilters]))
class Submissions(Resource[Submission]):
    """Your own submissions, and everyone's in the courses where you are staff. Newest first."""

    model = Submission
    filters = SubmissionFilters

    def visible(self, user: User) -> QuerySet[Submission]:
        return (listed_submissions if self.action == "list" else visible_submissions)(user)

    def get_serializer_class(self) -> type[SubmissionSerializer]:
        return SubmissionSerializer if self.action == "list" else SubmissionDetailSerializer

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        submission, role = submission_or_404(self.user, int(kwargs["pk"]))
        context = {**self.get_serializer_context(), "role": role}
        return Response(SubmissionDetailSerializer(submission, context=context).data)

    @extend_schema(
        request={"multipart/form-data": UploadSerializer, "application/json": UploadSerializer},
        parameters=[IDEMPOTENCY_KEY],
    )
    def create(self, request: Request) -> Response:
        """Upload a solution. Read the submission again until its run is done or failed."""
        given, key = self.read(HandInSerializer, request.data), request.headers.get(KEY_HEADER, "")
        return self.created(hand_in(self.user, key=key, **given))

    @extend_schema(responses=RunDetailSerializer(many=True))
    @action(detail=True)
    def runs(self, request: Request, pk: str) -> Response:
        """Every grading of this submission, newest first."""
        return self.page_of(self.get_object().runs.all(), RunDetailSerializer)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        """The upload, byte for byte."""
        submission = self.get_object()
        return download(submission.file_name, bytes(submission.content), "application/octet-stream")
