from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assignments.api.authentication import caller
from assignments.grading.reports import report_for
from assignments.reporting.plots import draw_plot, plot_response
from assignments.reporting.source import code_of
from assignments.submissions.permissions import visible_submissions


class PlotOptions(serializers.Serializer):
    theme = serializers.ChoiceField(["light", "dark"], default="light")


class SourceFileSerializer(serializers.Serializer):
    name = serializers.CharField()
    cell = serializers.IntegerField(allow_null=True, help_text="In a notebook; else null.")
    text = serializers.CharField()
    first_line = serializers.IntegerField(help_text="The number of the first line of `text`.")
    marked_lines = serializers.ListField(
        child=serializers.IntegerField(), help_text="The lines that findings point to."
    )
    cut = serializers.BooleanField()


class SourceSerializer(serializers.Serializer):
    files = SourceFileSerializer(many=True)
    cut = serializers.BooleanField(help_text="Some of the code is not shown.")


class Plot(APIView):
    @extend_schema(
        operation_id="submissions_plot",
        parameters=[PlotOptions],
        responses={(200, "image/svg+xml"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: int, run: int, case: str, plot: str) -> HttpResponse:
        """A plot of a public case: `error`, `path`, `interval`, `step`, `values` or `budget`."""
        options = PlotOptions(data=request.query_params)
        options.is_valid(raise_exception=True)
        theme = options.validated_data["theme"]
        return plot_response(draw_plot(caller(request), pk, run, case, plot, theme))


class Source(APIView):
    @extend_schema(responses=SourceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The code as the grader decoded it, by file and cell. None if it could not be read."""
        user = caller(request)
        submission = get_object_or_404(visible_submissions(user), pk=pk)
        code = code_of(submission, report_for(user, submission.current_run))
        return Response(SourceSerializer(code).data)
