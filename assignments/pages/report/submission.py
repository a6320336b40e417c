"""A submission: its report, which the page asks for until there is one, and its file."""

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_safe
from django_htmx.http import reswap, retarget

from assignments import permissions
from assignments.grading.reports import report_for
from assignments.models import Submission, User
from assignments.pages.access import signed_in
from assignments.pages.downloads import attachment

# Most reports are ready within seconds; a long queue must not be polled at that pace by a class.
QUICKEST_POLL_MS = 200
SLOWEST_POLL_MS = 5000
POLL_SHARE_OF_WAIT = 0.1


@require_safe
@signed_in
def report(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    submission = _find(user, pk)
    context = _result(user, submission) | {
        "can_review": permissions.can_review(user, submission.assignment.course)
    }
    return render(request, "pages/submission.html", context)


@require_safe
@signed_in
def progress(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    """A new status line, which polls in its turn, or at last the whole result."""
    submission = _find(user, pk)
    context = _result(user, submission)
    if not (submission.current_run and submission.current_run.is_finished):
        return render(request, "report/progress.html", context)
    response = render(request, "report/result.html", context)
    return reswap(retarget(response, "#result"), "innerHTML")


@require_safe
@signed_in
def file(request: HttpRequest, user: User, pk: int) -> FileResponse:
    submission = _find(user, pk)
    return attachment(submission.file_name, bytes(submission.content))


def _find(user: User, pk: int) -> Submission:
    return get_object_or_404(permissions.visible_submissions(user), pk=pk)


def _result(user: User, submission: Submission) -> dict[str, object]:
    waited_ms = 1000 * (timezone.now() - submission.submitted_at).total_seconds()
    poll_ms = round(POLL_SHARE_OF_WAIT * waited_ms)
    return {
        "submission": submission,
        "report": report_for(user, submission.current_run),
        "poll_ms": min(max(poll_ms, QUICKEST_POLL_MS), SLOWEST_POLL_MS),
    }
