"""An assignment: its statement, starter file, upload form and the viewer's history."""

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from assignments import permissions
from assignments.models import User
from assignments.pages.access import signed_in
from assignments.pages.downloads import attachment
from assignments.pages.forms import UploadForm
from assignments.submissions.actions import submit_file
from assignments.submissions.scores import own_standings
from reference.catalogue import get_task

HISTORY_PER_PAGE = 10


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def statement(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(permissions.visible_assignments(user), pk=pk)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        try:
            submission = submit_file(user, assignment, form.cleaned_data["file"])
        except ValidationError as error:
            form.add_error("file", ValidationError(error.messages))
        else:
            return redirect("submission", submission.pk)
    history = permissions.visible_submissions(user).filter(assignment=assignment, author=user)
    context = {
        "assignment": assignment,
        "statement": get_task(assignment.task_slug).statement(),
        "form": form,
        "penalty_now": terms.penalty(terms.late_days(timezone.now())),
        "standing": own_standings(user).get(assignment.pk),
        "history": Paginator(history, HISTORY_PER_PAGE).get_page(request.GET.get("page")),
        "can_review": permissions.can_review(user, assignment.course),
    }
    return render(request, "pages/assignment.html", context)


@require_safe
@signed_in
def starter(request: HttpRequest, user: User, pk: int) -> FileResponse:
    assignment = get_object_or_404(permissions.visible_assignments(user), pk=pk)
    task = get_task(assignment.task_slug)
    return attachment(f"{task.slug.replace('-', '_')}.py", task.starter().encode())
