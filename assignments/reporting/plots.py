"""The plots of a run's public cases, drawn when they are asked for."""

from functools import partial

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import patch_cache_control, patch_vary_headers
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.grading.reports import report_for
from assignments.publishing.versions import task_of
from assignments.submissions.permissions import visible_submissions
from assignments.wording import translated
from reference.task import Task
from worker.plots.kinds import Theme, plots_of
from worker.report import Report
from worker.running.variant import public_cases
from worker.showing.causes import marked_steps

CACHE_SECONDS = 24 * 3600
# The drawing's colours are style attributes, which the pages' policy would block.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def draw_plot(
    viewer: User, submission_id: int, run_id: int, case_name: str, name: str, theme: Theme
) -> bytes:
    submission = get_object_or_404(visible_submissions(viewer), pk=submission_id)
    run = get_object_or_404(submission.runs, pk=run_id)
    task = task_of(submission.assignment, run.version)
    return plot_of(task, report_for(viewer, run), case_name, name, theme)


def plot_of(task: Task, report: Report | None, case_name: str, name: str, theme: Theme) -> bytes:
    case = {each.name: each for each in public_cases(task)}.get(case_name)
    results = report.cases if report else ()
    trace = next((each.trace for each in results if each.name == case_name), None)
    plot = next((each for each in plots_of(trace) if each == name), None)
    if case is None or trace is None or plot is None:
        raise Http404(_("This run has no such plot. Only public cases have plots."))
    # Most processes never draw, and should not wait for matplotlib to load.
    from worker.plots.drawing import svg

    words = partial(translated, task_slug=task.slug)
    step = marked_steps(report.findings if report else ()).get(case_name)
    return svg(plot, task, case, trace, theme=theme, words=words, marked_step=step)


def plot_response(picture: bytes) -> HttpResponse:
    """A finished run never changes, so the reader's own browser may keep its plots."""
    headers = {"Content-Security-Policy": POLICY}
    response = HttpResponse(picture, content_type="image/svg+xml", headers=headers)
    patch_cache_control(response, private=True, max_age=CACHE_SECONDS)
    patch_vary_headers(response, ["Accept-Language", "Authorization", "Cookie"])
    return response
