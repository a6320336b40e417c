from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.accounts.models import User
from assignments.api.base import Resource, VisibleId, id_filter
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_assignments
from assignments.similarity.actions import start_comparison
from assignments.similarity.models import Comparison
from assignments.similarity.reading import Found, found_by, visible_comparisons


class MatchedLineSerializer(serializers.Serializer):
    file = serializers.CharField()
    line = serializers.IntegerField(help_text="In a notebook, counted over its joined code cells.")

    def to_representation(self, instance: tuple[str, int]) -> dict[str, Any]:
        return dict(zip(("file", "line"), instance, strict=True))


class SideSerializer(serializers.Serializer):
    submission = serializers.IntegerField(source="submission.pk", allow_null=True)
    shipped = serializers.CharField(help_text="The name of optgrade's own solution, or empty.")
    lines = MatchedLineSerializer(many=True)


class SimilarPairSerializer(serializers.Serializer):
    score = serializers.FloatField()
    a = SideSerializer()
    b = SideSerializer()


class FoundSerializer(serializers.Serializer):
    compared = serializers.IntegerField(source="result.compared")
    honest_highest = serializers.FloatField(source="result.honest_highest", allow_null=True)
    class_median = serializers.FloatField(source="result.class_median", allow_null=True)
    class_top_percent = serializers.FloatField(source="result.class_top_percent", allow_null=True)
    unread = serializers.SerializerMethodField()
    pairs = SimilarPairSerializer(many=True)

    def get_unread(self, found: Found) -> list[int]:
        return [submission.pk for submission in found.unread]


class ComparisonSerializer(serializers.ModelSerializer[Comparison]):
    class Meta:
        model = Comparison
        fields = ["id", "assignment", "requested_by", "state", "created_at", "finished_at"]
        read_only_fields = fields


class ComparisonDetailSerializer(ComparisonSerializer):
    result = serializers.SerializerMethodField()

    class Meta(ComparisonSerializer.Meta):
        fields = [*ComparisonSerializer.Meta.fields, "result"]

    @extend_schema_field(FoundSerializer(allow_null=True))
    def get_result(self, comparison: Comparison) -> Any:
        found = found_by(comparison)
        return found and FoundSerializer(found).data


class NewComparisonSerializer(serializers.Serializer):
    assignment = VisibleId(Assignment, visible_assignments)


class ComparisonFilters(serializers.Serializer):
    assignment = id_filter("assignment_id")


@extend_schema_view(list=extend_schema(parameters=[ComparisonFilters]))
class Comparisons(Resource[Comparison]):
    """Searches for similar submissions, for a course's staff."""

    model = Comparison
    filters = ComparisonFilters

    def visible(self, user: User) -> QuerySet[Comparison]:
        return visible_comparisons(user)

    def get_serializer_class(self) -> type[ComparisonSerializer]:
        return ComparisonDetailSerializer if self.action == "retrieve" else ComparisonSerializer

    @extend_schema(request=NewComparisonSerializer, responses={201: ComparisonSerializer})
    def create(self, request: Request) -> Response:
        """Have a worker compare each student's counted attempt with the others'."""
        assignment = self.read(NewComparisonSerializer, request.data)["assignment"]
        return self.created(start_comparison(self.user, assignment))
