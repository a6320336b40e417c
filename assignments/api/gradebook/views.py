from django.http import StreamingHttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.views import APIView

from assignments.api.authentication import caller
from assignments.courses.permissions import visible_courses
from assignments.gradebook.export import XLSX_TYPE, Layout, Unit, WithTotal, export_gradebook


class GradebookQuerySerializer(serializers.Serializer):
    layout = serializers.ChoiceField(Layout.values, default=Layout.CSV.value)
    group = serializers.CharField(default="", allow_blank=True)
    assignment = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1),
        required=False,
        help_text="The ids of released assignments. By default, all of them.",
    )
    unit = serializers.ChoiceField(Unit.choices, default=Unit.POINTS.value)
    total = serializers.ChoiceField(WithTotal.choices, default=WithTotal.AUTO.value)


class Gradebook(APIView):
    @extend_schema(
        parameters=[GradebookQuerySerializer],
        responses={(200, "text/csv"): OpenApiTypes.BINARY, (200, XLSX_TYPE): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: int) -> StreamingHttpResponse:
        """The scores that count, as a file for people, Moodle or Canvas."""
        user = caller(request)
        course = get_object_or_404(visible_courses(user), pk=pk)
        form = GradebookQuerySerializer(data=request.query_params)
        form.is_valid(raise_exception=True)
        return export_gradebook(user, course, **form.validated_data).response()
