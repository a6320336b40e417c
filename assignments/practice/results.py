"""What the author of a practice run is told of it."""

from django.utils.translation import gettext as _

from assignments.courses.permissions import can_review
from assignments.grading.models import PracticeRun, RunState
from assignments.publishing.versions import task_of
from assignments.reporting.plots import plot_of
from worker.plots.kinds import Theme
from worker.report import Report


def report_of(run: PracticeRun) -> Report | None:
    """None unless the run is done. It had no seed and no hidden case, so nothing is held back."""
    return Report.model_validate_json(run.report_json) if run.state == RunState.DONE else None


def fault_of(run: PracticeRun) -> str:
    """Only staff get the error's own text, which may quote a hidden function."""
    if run.state != RunState.FAILED:
        return ""
    if can_review(run.author, run.assignment.course):
        return run.fault
    return _("The grader failed, through no fault of yours. Run your code again.")


def practice_plot(run: PracticeRun, case_name: str, name: str, theme: Theme) -> bytes:
    task = task_of(run.assignment, run.version, run.variant)
    return plot_of(task, report_of(run), case_name, name, theme)
