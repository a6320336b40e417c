from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import Resource, id_filter
from assignments.api.grading.serializers import RunDetailSerializer, RunSerializer
from assignments.grading.models import GradingRun
from assignments.regrading.actions import restore_run
from assignments.regrading.progress import visible_runs


class StaffRunSerializer(RunSerializer):
    version = serializers.IntegerField(source="version.number", read_only=True, allow_null=True)
    score_before = serializers.FloatField(
        source="replaces.score",
        read_only=True,
        allow_null=True,
        help_text="For a regrade's run: the score of the run that it replaces.",
    )
    is_current = serializers.SerializerMethodField()

    class Meta(RunSerializer.Meta):
        fields = [
            *RunSerializer.Meta.fields,
            *("submission", "version", "regrade", "replaces", "score_before"),
            *("is_current", "set_aside"),
        ]

    def get_is_current(self, run: GradingRun) -> bool:
        return run.submission.current_run_id == run.pk


class StaffRunDetailSerializer(StaffRunSerializer, RunDetailSerializer):
    class Meta(StaffRunSerializer.Meta):
        fields = [*StaffRunSerializer.Meta.fields, "fault", "report"]


class RunFilters(serializers.Serializer):
    submission = id_filter("submission_id")
    regrade = id_filter("regrade_id")


@extend_schema_view(list=extend_schema(parameters=[RunFilters]))
class Runs(Resource[GradingRun]):
    """Every grading of the submissions in the courses where the caller is staff."""

    model = GradingRun
    filters = RunFilters

    def visible(self, user: User) -> QuerySet[GradingRun]:
        return visible_runs(user)

    def get_serializer_class(self) -> type[StaffRunSerializer]:
        return StaffRunDetailSerializer if self.action == "retrieve" else StaffRunSerializer

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Make this run its submission's grade."""
        restore_run(self.user, self.get_object())
        return Response(self.get_serializer(self.get_object()).data)
