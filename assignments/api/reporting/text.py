"""A report laid out for a terminal, so that the small client needs no layout or translations."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.views import APIView

from assignments.api.authentication import caller
from assignments.grading.reports import report_for
from assignments.practice.permissions import practice_or_404
from assignments.practice.results import report_of
from assignments.publishing.models import Assignment
from assignments.reporting.counting import gradebook_entry
from assignments.submissions.permissions import visible_submissions
from assignments.wording import translated
from worker.report import Report
from worker.showing.text import report_text


class TextOptions(serializers.Serializer):
    width = serializers.IntegerField(default=80, help_text="Columns; kept between 40 and 100.")
    colour = serializers.BooleanField(default=False, help_text="With a terminal's colour codes.")


as_text = extend_schema(parameters=[TextOptions], responses={(200, "text/plain"): OpenApiTypes.STR})


class SubmissionText(APIView):
    @as_text
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The report as the command line prints it, in the request's language."""
        submission = get_object_or_404(visible_submissions(caller(request)), pk=pk)
        report = report_for(caller(request), submission.current_run)
        entry = gradebook_entry(caller(request), submission)
        note = f"{entry.message}\n{entry.override_comment}" if entry else ""
        return _text(request, submission.assignment, report, note)


class PracticeText(APIView):
    @as_text
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The report as the command line prints it, in the request's language."""
        run = practice_or_404(caller(request), pk)
        return _text(request, run.assignment, report_of(run))


def _text(
    request: Request, assignment: Assignment, report: Report | None, note: str = ""
) -> HttpResponse:
    options = TextOptions(data=request.query_params)
    options.is_valid(raise_exception=True)
    if report is None:
        raise NotFound(_("This run has no report."))
    words = partial(translated, task_slug=report.task)
    title = assignment.display_title
    text = report_text(report, title, words=words, note=note, **options.validated_data)
    return HttpResponse(text, content_type="text/plain; charset=utf-8")
