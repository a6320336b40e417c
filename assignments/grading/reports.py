from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.models import Role
from assignments.courses.permissions import STAFF, can_review, role_in
from assignments.grading.models import GradingRun, RunState
from assignments.submissions.permissions import people_behind
from worker.report import Report


def report_for(viewer: User, run: GradingRun | None, role: Role | None = None) -> Report | None:
    """As much of a run's report as `viewer` may see; None unless the run is done.

    `role` is the viewer's in the run's course, if the caller has just read it.
    """
    if run is None:
        return None
    submission = run.submission
    role = role or role_in(viewer, submission.assignment.course)
    is_staff = role in STAFF
    is_author = role is not None and viewer.pk in people_behind(submission)
    require(is_staff or is_author, _("This report is another person's."))
    if run.state != RunState.DONE:
        return None
    report = Report.model_validate_json(run.report_json)
    return report if is_staff else report.for_student()


def fault_for(viewer: User, run: GradingRun) -> str:
    """Why a run failed. Only staff get the error's own text, which may quote a hidden case."""
    if run.state != RunState.FAILED:
        return ""
    if can_review(viewer, run.submission.assignment.course):
        return run.fault
    return _("The grader failed, through no fault of yours. This upload does not count.")
