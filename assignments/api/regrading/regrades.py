from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import Resource, VisibleId, id_filter
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_of_any_kind
from assignments.regrading.actions import (
    regrade_assignment,
    regrade_failed,
    regrade_submission,
    undo_regrade,
)
from assignments.regrading.models import Regrade
from assignments.regrading.progress import visible_regrades
from assignments.submissions.models import Submission
from assignments.submissions.permissions import visible_submissions


class RegradeSerializer(serializers.ModelSerializer[Regrade]):
    version = serializers.IntegerField(source="version.number", read_only=True, allow_null=True)
    total = serializers.IntegerField(read_only=True)
    unfinished = serializers.IntegerField(read_only=True)
    failed = serializers.IntegerField(read_only=True)
    raised = serializers.IntegerField(read_only=True)
    lowered = serializers.IntegerField(read_only=True)

    class Meta:
        model = Regrade
        fields = [
            *("id", "assignment", "version", "requested_by", "created_at", "undone_at"),
            "only_failed",
            *("total", "unfinished", "failed", "raised", "lowered"),
        ]
        read_only_fields = fields


class NewRegradeSerializer(serializers.Serializer):
    """An assignment or a submission."""

    assignment = VisibleId(Assignment, visible_of_any_kind)
    submission = VisibleId(Submission, visible_submissions)
    only_failed = serializers.BooleanField(
        help_text="Of the assignment's submissions, only those on which the grader failed."
    )

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for field in fields.values():
            field.required = False
        return fields

    def validate(self, attrs: dict[str, object]) -> dict[str, object]:
        if len(attrs.keys() - {"only_failed"}) != 1:
            raise serializers.ValidationError(_("Give either an assignment or a submission."))
        if attrs.get("only_failed") and "submission" in attrs:
            refusal = _("This goes with an assignment, not with one submission.")
            raise serializers.ValidationError({"only_failed": refusal})
        return attrs


class RegradeFilters(serializers.Serializer):
    assignment = id_filter("assignment_id")


@extend_schema_view(list=extend_schema(parameters=[RegradeFilters]))
class Regrades(Resource[Regrade]):
    """Regrades and their progress, for a course's staff."""

    model = Regrade
    serializer_class = RegradeSerializer
    filters = RegradeFilters

    def visible(self, user: User) -> QuerySet[Regrade]:
        return visible_regrades(user)

    @extend_schema(request=NewRegradeSerializer, responses={201: RegradeSerializer})
    def create(self, request: Request) -> Response:
        """Grade a submission, or all of an assignment's, again on the current version."""
        asked = self.read(NewRegradeSerializer, request.data)
        if "submission" in asked:
            regrade = regrade_submission(self.user, asked["submission"])
        elif asked.get("only_failed"):
            regrade = regrade_failed(self.user, asked["assignment"])
        else:
            regrade = regrade_assignment(self.user, asked["assignment"])
        return self.created(self.get_queryset().get(pk=regrade.pk))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Restore the runs that this regrade replaced."""
        regrade = self.get_object()
        undo_regrade(self.user, regrade)
        return Response(self.get_serializer(regrade).data)
