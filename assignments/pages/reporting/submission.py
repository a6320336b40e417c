"""A submission: its report, which the page asks for until there is one, and its file."""

import re
from datetime import datetime
from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django_htmx.http import reswap, retarget

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.comments.models import Thread
from assignments.courses.models import Role
from assignments.courses.permissions import can_review, role_in
from assignments.grading.models import GradingRun
from assignments.grading.reports import report_for
from assignments.pages.access import signed_in
from assignments.pages.comments.discussion import discussion, threads_on
from assignments.pages.downloads import attachment
from assignments.pages.reporting.listing import listings
from assignments.pages.reporting.progress_panels import panels
from assignments.reporting.counting import gradebook_entry
from assignments.reporting.plots import draw_plot, plot_response
from assignments.reporting.source import Code, code_of
from assignments.scores.reading import grade_of
from assignments.submissions.models import Submission
from assignments.submissions.permissions import attempts_beside, submission_or_404
from worker.plots.kinds import Theme

# Most reports are ready within seconds; a long queue must not be polled at that pace by a class.
QUICKEST_POLL_MS = 200
SLOWEST_POLL_MS = 5000
POLL_SHARE_OF_WAIT = 0.1


@require_safe
@signed_in
def report(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    submission = _find(user, pk)
    course = submission.assignment.course
    run, threads = _chosen_run(request, user, submission), threads_on(user, submission)
    context = _result(user, submission, run, threads) | {
        "by_student": role_in(submission.author, course) == Role.STUDENT,
        "has_others": attempts_beside(user, submission).exclude(pk=pk).exists(),
    }
    parts = [(listing.name, listing.cell) for listing in context["listings"]]
    context |= discussion(user, submission, threads, parts)
    return render(request, "reporting/submission.html", context)


@require_safe
@signed_in
def progress(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    """A new status line, which polls in its turn, or at last the whole result."""
    submission = _find(user, pk)
    run = _chosen_run(request, user, submission)
    if not (run and run.is_finished):
        return render(request, "reporting/progress.html", _result(user, submission, run, []))
    context = _result(user, submission, run, threads_on(user, submission))
    response = render(request, "reporting/result.html", context)
    return reswap(retarget(response, "#result"), "innerHTML")


@require_safe
@signed_in
def file(request: HttpRequest, user: User, pk: int) -> FileResponse:
    submission = _find(user, pk)
    return attachment(submission.file_name, bytes(submission.content))


@require_safe
@signed_in
def plot(request: HttpRequest, user: User, pk: int, run: int, case: str, plot: str) -> HttpResponse:
    theme: Theme = "dark" if request.GET.get("theme") == "dark" else "light"
    return plot_response(draw_plot(user, pk, run, case, plot, theme))


def poll_ms(waiting_since: datetime) -> int:
    waited_ms = 1000 * (timezone.now() - waiting_since).total_seconds()
    return min(max(round(POLL_SHARE_OF_WAIT * waited_ms), QUICKEST_POLL_MS), SLOWEST_POLL_MS)


def _find(user: User, pk: int) -> Submission:
    return submission_or_404(user, pk)[0]


def _chosen_run(request: HttpRequest, user: User, submission: Submission) -> GradingRun | None:
    if (wanted := request.GET.get("run")) is None:
        return submission.current_run
    require(
        can_review(user, submission.assignment.course),
        _("Only the course’s staff may open another run."),
    )
    if not re.fullmatch(r"[0-9]{1,18}", wanted):
        raise Http404
    return get_object_or_404(submission.runs, pk=int(wanted))


def _result(
    user: User, submission: Submission, run: GradingRun | None, threads: list[Thread]
) -> dict[str, Any]:
    report = report_for(user, run)
    is_other_run = run != submission.current_run
    code = code_of(submission, report) if run and run.is_finished else Code([], cut=False)
    return {
        "submission": submission,
        "run": run,
        "is_other_run": is_other_run,
        "report": report,
        "grade": grade_of(submission, user) if report and not is_other_run else None,
        "entry": None if is_other_run else gradebook_entry(user, submission),
        "panels": panels(report) if report else [],
        "listings": listings(code.files, report.findings if report else (), threads),
        "code_is_cut": code.cut,
        "poll_ms": poll_ms(submission.submitted_at),
    }
