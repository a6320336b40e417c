from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assignments.api.authentication import caller
from assignments.api.fixed_fields import FixedFields
from assignments.api.grading.report_schema import Report
from assignments.grading.models import GradingRun, RunState
from assignments.grading.reports import fault_for, report_for
from assignments.reporting.messages import worded


@extend_schema_field(Report)  # type: ignore[arg-type]
class ReportField(serializers.Field):
    def to_representation(self, value: GradingRun) -> dict[str, Any] | None:
        if value.state != RunState.DONE:
            return None
        report = report_for(caller(self.context["request"]), value, self.context.get("role"))
        return worded(report) if report else None


class RunSerializer(FixedFields, serializers.ModelSerializer[GradingRun]):
    class Meta:
        model = GradingRun
        fields = ["id", "state", "score", "sandbox", "created_at", "started_at", "finished_at"]
        read_only_fields = fields


class RunDetailSerializer(RunSerializer):
    report = ReportField(source="*", read_only=True, allow_null=True)
    fault = serializers.SerializerMethodField(help_text="Why the run failed; else empty.")

    class Meta(RunSerializer.Meta):
        fields = [*RunSerializer.Meta.fields, "fault", "report"]

    def get_fault(self, run: GradingRun) -> str:
        return fault_for(caller(self.context["request"]), run)
