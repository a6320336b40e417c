"""A course's assignments, the rest of the catalogue, and publishing week by week."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.publishing.forms import WeeklyForm
from assignments.pages.publishing.frame import posted, show_refusal
from assignments.publishing.actions import publish_task, require_instructor
from assignments.publishing.weekly import publish_weekly
from assignments.wording import translated
from reference.catalogue import all_tasks


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def tasks(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    if request.method == "POST":
        return _add(request, user, course)
    assignments = course.assignments.marked().order_by(F("due_at").asc(nulls_last=True), "id")
    taken = {assignment.task_slug for assignment in assignments}
    rest = [(t.slug, translated(t.title, t.slug)) for t in all_tasks() if t.slug not in taken]
    context = course_frame(user, course) | {"assignments": assignments, "catalogue": rest}
    with timezone.override(course.zone):
        return render(request, "publishing/assignments.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def weekly(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    form = WeeklyForm(posted(request), course)
    if form.is_valid():
        try:
            outcome = publish_weekly(user, course, **form.cleaned_data)
        except ValidationError as error:
            show_refusal(form, error)
        else:
            text = _("Added: %(added)s. Moved: %(moved)s. Left as they were: %(kept)s.")
            messages.success(request, text % {k: len(v) for k, v in vars(outcome).items()})
            return redirect("course-tasks", pk)
    return render(request, "publishing/weekly.html", {"course": course, "form": form})


def _add(request: HttpRequest, user: User, course: Course) -> HttpResponse:
    try:
        if "draft" in request.POST:
            draft = publish_task(user, course, request.POST["draft"], published_at=None)
            return redirect("assignment-edit", draft.pk)
        assignment = publish_task(user, course, request.POST.get("task", ""))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, _("“%(title)s” is now open to students.") % {"title": assignment})
    return redirect("course-tasks", course.pk)
