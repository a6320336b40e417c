from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import KEY_HEADER, download, echo_key
from assignments.api.labs import upload_serializers as forms
from assignments.api.labs.base import LabView
from assignments.api.reporting.views import PlotOptions
from assignments.api.submissions.views import IDEMPOTENCY_KEY
from assignments.labs.models import Lab
from assignments.labs.permissions import visible_attachments
from assignments.reporting.labs import LabReport, upload_rows
from assignments.reporting.plots import plot_response
from assignments.submissions.permissions import visible_lab_uploads
from assignments.uploads.labs import hand_in_lab
from worker.plots.kinds import MEDIA_TYPES

BYTES = "application/octet-stream"


class Uploads(LabView):
    @extend_schema(
        parameters=[forms.LabUploadFilters], responses=forms.LabUploadSerializer(many=True)
    )
    def get(self, request: Request, pk: int) -> Response:
        """Your uploads to the lab, or everyone's for staff. Newest first."""
        found = visible_lab_uploads(self.user).filter(assignment=self.lab().pk)
        page = self.page(found.filter(**self.read(forms.LabUploadFilters, request.query_params)))
        rows = forms.LabUploadSerializer(upload_rows(page, self.user), many=True)
        return self.get_paginated_response(rows.data)

    @extend_schema(
        request=dict.fromkeys(
            ("multipart/form-data", "application/json"), forms.NewLabUploadSerializer
        ),
        parameters=[IDEMPOTENCY_KEY],
        responses={201: forms.LabReportSerializer},
    )
    def post(self, request: Request, pk: int) -> Response:
        """Hand in code, typed numbers and files, as one attempt."""
        lab, given = self.lab(), self.read(forms.NewLabUploadSerializer)
        files = _by_part(lab, given.pop("attachment", ()), given.pop("attachment_part", ()))
        key = request.headers.get(KEY_HEADER, "")
        upload = hand_in_lab(self.user, lab, attachments=files, key=key, **given)
        shown = forms.LabReportSerializer(LabReport(self.user, upload)).data
        return Response(shown, status=status.HTTP_201_CREATED)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        return super().finalize_response(request, echo_key(request, response), *args, **kwargs)


class ReportView(LabView):
    def report(self) -> LabReport:
        upload = get_object_or_404(visible_lab_uploads(self.user), pk=self.kwargs["pk"])
        return LabReport(self.user, upload)


class OneUpload(ReportView):
    @extend_schema(responses=forms.LabReportSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """An upload with each part's result. Read it again until `state` is done or failed."""
        return Response(forms.LabReportSerializer(self.report()).data)


class ComparisonFile(ReportView):
    @extend_schema(
        parameters=[forms.ComparisonOptions],
        responses={(200, kind): OpenApiTypes.BINARY for kind in MEDIA_TYPES.values()},
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The table of the methods and their paths, as one file."""
        report = self.report()
        kind = self.read(forms.ComparisonOptions, request.query_params)["format"]
        return download(*report.file(kind), MEDIA_TYPES[kind])


class ComparisonPlot(ReportView):
    @extend_schema(
        parameters=[PlotOptions], responses={(200, "image/svg+xml"): OpenApiTypes.BINARY}
    )
    def get(self, request: Request, pk: int, plot: str) -> HttpResponse:
        """One of the comparison's `plots`: `paths` or `errors`."""
        report = self.report()
        response = plot_response(
            report.plot(plot, self.read(PlotOptions, request.query_params)["theme"])
        )
        # A regrade changes it.
        add_never_cache_headers(response)
        return response


class AttachedFile(LabView):
    @extend_schema(responses={(200, BYTES): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """An attached file, byte for byte."""
        found = get_object_or_404(visible_attachments(self.user), pk=pk)
        return download(found.name, bytes(found.file.content), BYTES)


def _by_part(lab: Lab, files: Sequence[Any], parts: Sequence[int]) -> dict[int, Any]:
    if files and not parts:
        parts = list(lab.parts.filter(takes_file=True).values_list("pk", flat=True))
        if not parts:
            raise ValidationError({"attachment": _("This lab takes no attached files.")})
    if not len(files) == len(parts) == len(set(parts)):
        refusal = _("Name a part for each attached file. A part takes one file.")
        raise ValidationError({"attachment_part": refusal})
    return dict(zip(parts, files, strict=True))
