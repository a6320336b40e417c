"""A practice run as the editor shows it. It has no score, which would be taken for the grade."""

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from assignments.grading.models import PracticeRun, RunState
from assignments.grading.presence import is_paused_for
from assignments.pages.reporting.progress_panels import panels
from assignments.practice.results import fault_of, report_of
from assignments.templatetags.reporting import solved
from assignments.wording import translated
from worker.report import Finding, Report
from worker.showing.causes import is_at_a_call, noted_on_lines, places_of


def shown_run(run: PracticeRun) -> dict[str, object]:
    shown = {"url": reverse("practice", args=[run.pk]), "finished": run.is_finished}
    if (report := report_of(run)) is None:
        waiting = run.state == RunState.WAITING
        progress = _("Waiting for a worker…") if waiting else _("Running the public cases…")
        if is_paused_for(run.created_at):
            progress = _("Grading is paused on our side. The run starts when it resumes.")
        return shown | {"status": fault_of(run) or progress}
    context = {"practice": run, "report": report, "panels": panels(report)}
    return shown | {
        "status": _status(report),
        "spoken": _first_finding(report),
        "marks": _marks(report),
        "html": render_to_string("practice/result.html", context),
    }


def _status(report: Report) -> str:
    if report.status == "rejected":
        return _("The code could not be loaded, so no case was run.")
    counts = {"solved": solved(report.cases), "total": len(report.cases)}
    cases = _("Public cases solved: %(solved)s of %(total)s.") % counts
    return " ".join([cases, _("See the findings below.")]) if report.findings else cases


def _first_finding(report: Report) -> str:
    """For a screen reader, which would not meet the marked line."""
    if not report.findings:
        return ""
    first = report.findings[0]
    message = translated(first.text, report.task)
    if first.location is None:
        return message
    return _("Line %(line)s: %(message)s") % {"line": first.location.line, "message": message}


def _marks(report: Report) -> list[dict[str, object]]:
    return [
        {"lines": lines, "message": _note(finding, report.task)}
        for finding in noted_on_lines(report.findings)
        if (lines := [place.line for place in places_of(finding)])
    ]


def _note(finding: Finding, task_slug: str) -> str:
    message = translated(finding.text, task_slug)
    if not is_at_a_call(finding):
        return message
    caution = _("This line made the call. The mistake may be in the lines that computed its point.")
    return f"{message}\n{caution}"
