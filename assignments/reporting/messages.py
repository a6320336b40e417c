"""A report as JSON in the reader's language."""

from typing import Any

from assignments.wording import translated
from worker.report import Finding, Report


def worded(report: Report) -> dict[str, Any]:
    """Only `message` is translated. Codes, kinds and templates stay as they are, for programs."""
    data = report.model_dump(mode="json")
    data["findings"] = [worded_finding(finding, report.task) for finding in report.findings]
    for part, fields in zip(report.left_out, data["left_out"], strict=True):
        fields["message"] = translated(part.text, report.task)
    for remark, fields in zip(report.remarks, data["remarks"], strict=True):
        fields["message"] = translated(remark, report.task)
    return data


def worded_finding(finding: Finding, task_slug: str) -> dict[str, Any]:
    fields = finding.model_dump(mode="json") | {"message": translated(finding.text, task_slug)}
    if finding.departure:
        quantity = translated(finding.departure.quantity, task_slug)
        fields["departure"]["quantity"]["message"] = quantity
    return fields
