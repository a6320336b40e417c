from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assignments.api.authentication import caller
from assignments.api.grading import report_schema
from assignments.api.submissions.views import SubmissionSerializer
from assignments.reporting.comparing import compare
from assignments.reporting.messages import worded_finding
from assignments.submissions.permissions import visible_submissions
from worker.report import CriterionResult, Finding


@extend_schema_field(report_schema.Finding)  # type: ignore[arg-type]
class FindingField(s.Field):
    def to_representation(self, value: Finding) -> dict[str, Any]:
        return worded_finding(value, self.context["task"])


@extend_schema_field(CriterionResult)  # type: ignore[arg-type]
class CriterionField(s.Field):
    def to_representation(self, value: CriterionResult) -> dict[str, Any]:
        return value.model_dump(mode="json")


class AttemptSerializer(s.Serializer):
    submission = SubmissionSerializer()
    status = s.CharField(
        source="report.status", allow_null=True, help_text="`graded`, `rejected`, or null."
    )
    readable = s.BooleanField(source="is_readable", help_text="Whether any code could be read.")


class CriterionChangeSerializer(s.Serializer):
    name = s.CharField()
    before = CriterionField(allow_null=True)
    after = CriterionField(allow_null=True)


class FindingChangeSerializer(s.Serializer):
    fate = s.CharField(
        help_text="`went`, `came`, `stayed`, or `unchecked` if the other attempt was not run."
    )
    before = FindingField(allow_null=True)
    after = FindingField(allow_null=True)


class LinePlaceSerializer(s.Serializer):
    cell = s.IntegerField(allow_null=True, help_text="In a notebook; else null.")
    line = s.IntegerField()


class DiffLineSerializer(s.Serializer):
    kind = s.CharField(help_text="`same`, `removed` or `added`.")
    text = s.CharField()
    before = LinePlaceSerializer(allow_null=True)
    after = LinePlaceSerializer(allow_null=True)


class FileChangeSerializer(s.Serializer):
    before = s.CharField(allow_null=True, help_text="Its name; null for a new file.")
    after = s.CharField(allow_null=True)
    removed = s.IntegerField()
    added = s.IntegerField()
    hunks = s.ListField(child=DiffLineSerializer(many=True))
    cut = s.BooleanField(help_text="Some of the difference is not shown.")


class DifferenceSerializer(s.Serializer):
    before = AttemptSerializer()
    after = AttemptSerializer()
    criteria = CriterionChangeSerializer(many=True)
    findings = FindingChangeSerializer(many=True)
    files = FileChangeSerializer(many=True)


class Compare(APIView):
    @extend_schema(operation_id="submissions_compare", responses=DifferenceSerializer)
    def get(self, request: Request, pk: int, other: int) -> Response:
        """What changed from this attempt to another of the same person and assignment."""
        user = caller(request)
        before, after = (get_object_or_404(visible_submissions(user), pk=n) for n in (pk, other))
        context = {"request": request, "task": before.assignment.task_slug}
        return Response(DifferenceSerializer(compare(user, before, after), context=context).data)
