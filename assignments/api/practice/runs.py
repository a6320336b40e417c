from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assignments.accounts.models import User
from assignments.api.authentication import caller
from assignments.api.base import Resource, id_filter
from assignments.api.fixed_fields import FixedFields
from assignments.api.grading.report_schema import Report
from assignments.api.reporting.views import PlotOptions
from assignments.api.submissions.views import UploadSerializer
from assignments.grading.models import PracticeRun
from assignments.practice.actions import practise
from assignments.practice.permissions import practice_or_404, visible_practice
from assignments.practice.results import fault_of, practice_plot, report_of
from assignments.reporting.messages import worded
from assignments.reporting.plots import plot_response


@extend_schema_field(Report)  # type: ignore[arg-type]
class PracticeReportField(serializers.Field):
    def to_representation(self, value: PracticeRun) -> dict[str, Any] | None:
        return worded(report) if (report := report_of(value)) else None


class PracticeSerializer(FixedFields, serializers.ModelSerializer[PracticeRun]):
    status = serializers.CharField(
        source="state", read_only=True, help_text="`waiting`, `running`, `done` or `failed`."
    )
    expires_at = serializers.DateTimeField(read_only=True, help_text="When the run is deleted.")

    class Meta:
        model = PracticeRun
        fields = [
            "id",
            "assignment",
            "file_name",
            "status",
            "created_at",
            "started_at",
            "finished_at",
            "expires_at",
        ]
        read_only_fields = fields


class PracticeDetailSerializer(PracticeSerializer):
    fault = serializers.SerializerMethodField(help_text="Why the run failed; else empty.")
    report = PracticeReportField(
        source="*",
        read_only=True,
        allow_null=True,
        help_text="Of the public cases alone. Its `score` is not a grade.",
    )

    class Meta(PracticeSerializer.Meta):
        fields = [*PracticeSerializer.Meta.fields, "fault", "report"]

    def get_fault(self, run: PracticeRun) -> str:
        return fault_of(run)


class PracticeFilters(serializers.Serializer):
    assignment = id_filter("assignment_id")


@extend_schema_view(list=extend_schema(parameters=[PracticeFilters]))
class PracticeRuns(Resource[PracticeRun]):
    """Your own practice runs of the last hour, newest first."""

    model = PracticeRun
    filters = PracticeFilters

    def visible(self, user: User) -> QuerySet[PracticeRun]:
        return visible_practice(user).defer("report_json")

    def get_object(self) -> PracticeRun:
        return practice_or_404(self.user, int(self.kwargs["pk"]))

    def get_serializer_class(self) -> type[PracticeSerializer]:
        return PracticeSerializer if self.action == "list" else PracticeDetailSerializer

    @extend_schema(
        request={"multipart/form-data": UploadSerializer, "application/json": UploadSerializer}
    )
    def create(self, request: Request) -> Response:
        """Run code on the public cases, at no cost. Read it again until it is done or failed."""
        return self.created(practise(self.user, **self.read(UploadSerializer, request.data)))


class Plot(APIView):
    @extend_schema(
        operation_id="practice_plot",
        parameters=[PlotOptions],
        responses={(200, "image/svg+xml"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: int, case: str, plot: str) -> HttpResponse:
        """A plot of a case, as for a submission."""
        options = PlotOptions(data=request.query_params)
        options.is_valid(raise_exception=True)
        run = practice_or_404(caller(request), pk)
        return plot_response(practice_plot(run, case, plot, options.validated_data["theme"]))
