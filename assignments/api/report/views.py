from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assignments.api.authentication import caller
from assignments.reporting.plots import draw_plot, plot_response
from assignments.reporting.source import source_files


class PlotOptions(serializers.Serializer):
    theme = serializers.ChoiceField(["light", "dark"], default="light")


class SourceFileSerializer(serializers.Serializer):
    name = serializers.CharField()
    text = serializers.CharField()


class SourceSerializer(serializers.Serializer):
    files = SourceFileSerializer(many=True)


class Plot(APIView):
    @extend_schema(
        operation_id="submissions_plot",
        parameters=[PlotOptions],
        responses={(200, "image/svg+xml"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: int, run: int, case: str, plot: str) -> HttpResponse:
        """A plot of a public case: `error`, `path`, `interval` or `step`."""
        options = PlotOptions(data=request.query_params)
        options.is_valid(raise_exception=True)
        theme = options.validated_data["theme"]
        return plot_response(draw_plot(caller(request), pk, run, case, plot, theme))


class Source(APIView):
    @extend_schema(responses=SourceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The code as the grader decoded it. An upload that is not text has no files."""
        return Response(SourceSerializer({"files": source_files(caller(request), pk)}).data)
