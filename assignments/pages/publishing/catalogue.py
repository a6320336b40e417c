"""A course's assignments, and the catalogue with its statements."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import can_change
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.publishing.weeks import by_week
from assignments.publishing.actions import publish_task
from assignments.wording import translated
from reference.catalogue import UnknownTask, all_tasks, get_task


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def tasks(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    if request.method == "POST":
        return _add(request, user, course)
    order = [F(name).asc(nulls_last=True) for name in ("position", "due_at", "id")]
    assignments = course.assignments.marked().order_by(*order)
    weeks = by_week(assignments, lambda assignment: assignment.due_at, course.zone)
    taken = {assignment.task_slug for assignment in assignments}
    rest = [(t.slug, translated(t.title, t.slug)) for t in all_tasks() if t.slug not in taken]
    context = course_frame(user, course) | {"weeks": weeks, "catalogue": rest}
    with timezone.override(course.zone):
        return render(request, "publishing/assignments.html", context)


@require_safe
@signed_in
def task(request: HttpRequest, user: User, pk: int, slug: str) -> HttpResponse:
    course = reviewed_course(user, pk)
    try:
        found = get_task(slug)
    except UnknownTask as error:
        raise Http404 from error
    context = {
        "course": course,
        "slug": found.slug,
        "title": translated(found.title, found.slug),
        "statement": found.statement(get_language()[:2]),
        "published": course.assignments.first_sittings().filter(task_slug=found.slug).first(),
        "can_manage": can_change(user, course),
    }
    return render(request, "publishing/task.html", context)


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
