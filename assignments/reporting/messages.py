"""A report as JSON in the reader's language."""

from typing import Any

from assignments.wording import translated
from worker.report import Report


def worded(report: Report) -> dict[str, Any]:
    """Only `message` is translated. Codes, kinds and templates stay as they are, for programs."""
    data = report.model_dump(mode="json")
    for finding, fields in zip(report.findings, data["findings"], strict=True):
        fields["message"] = translated(finding.text, report.task)
        if finding.departure:
            quantity = translated(finding.departure.quantity, report.task)
            fields["departure"]["quantity"]["message"] = quantity
    for part, fields in zip(report.left_out, data["left_out"], strict=True):
        fields["message"] = translated(part.text, report.task)
    return data
