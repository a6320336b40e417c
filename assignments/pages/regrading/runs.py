from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.grading.models import UNFINISHED
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.pagination import page_of
from assignments.pages.regrading.responses import show, telling_refusals
from assignments.regrading.actions import regrade_submission, restore_run
from assignments.regrading.progress import visible_runs
from assignments.submissions.permissions import visible_submissions


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def of_submission(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    submission = get_object_or_404(visible_submissions(user), pk=pk)
    course = reviewed_course(user, submission.assignment.course_id)
    if request.method == "POST":
        with telling_refusals(request):
            regrade_submission(user, submission)
        return redirect("submission-runs", pk)
    runs = visible_runs(user).filter(submission=submission)
    context = {
        "submission": submission,
        "assignment": submission.assignment,
        "unfinished": runs.filter(state__in=UNFINISHED).exists(),
        "page": page_of(request, runs),
    }
    return show(request, "runs", course, context)


@require_POST
@signed_in
def restore(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    run = get_object_or_404(visible_runs(user), pk=pk)
    with telling_refusals(request):
        restore_run(user, run)
        messages.success(request, _("The run was restored."))
    return redirect("submission-runs", run.submission_id)
