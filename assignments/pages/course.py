"""A course as its staff see it: scores, submissions and the tasks to publish."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from assignments import permissions
from assignments.models import Course, User
from assignments.pages.access import signed_in
from assignments.pages.forms import SubmissionFilter
from assignments.publishing.actions import publish_task
from assignments.submissions.scores import course_scores
from reference.catalogue import all_tasks

SUBMISSIONS_PER_PAGE = 50


@require_safe
@signed_in
def scores(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = _find(user, pk)
    table = course_scores(user, course)
    rows = [
        (row.student, list(zip(table.assignments, row.standings, strict=True)))
        for row in table.rows
    ]
    context = {"assignments": table.assignments, "rows": rows}
    return render(request, "pages/course_scores.html", _frame(user, course) | context)


@require_safe
@signed_in
def submissions(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = _find(user, pk)
    form = SubmissionFilter(request.GET)
    if not form.is_valid():
        raise Http404
    chosen = {f"{name}__pk": key for name, key in form.cleaned_data.items() if key is not None}
    found = permissions.visible_submissions(user).filter(assignment__course=course, **chosen)
    context = {
        "page": Paginator(found, SUBMISSIONS_PER_PAGE).get_page(request.GET.get("page")),
        "is_filtered": bool(chosen),
    }
    return render(request, "pages/course_submissions.html", _frame(user, course) | context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def tasks(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = _find(user, pk)
    if request.method == "POST":
        _publish(request, user, course)
        return redirect("course-tasks", course.pk)
    published = {assignment.task_slug: assignment for assignment in course.assignments.all()}
    context = {"rows": [(task, published.get(task.slug)) for task in all_tasks()]}
    return render(request, "pages/course_tasks.html", _frame(user, course) | context)


def _publish(request: HttpRequest, user: User, course: Course) -> None:
    try:
        assignment = publish_task(user, course, request.POST.get("task", ""))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, _("“%(title)s” is now open to students.") % {"title": assignment})


def _find(user: User, pk: int) -> Course:
    course = get_object_or_404(permissions.visible_courses(user), pk=pk)
    permissions.require(permissions.can_review(user, course), "Only the course's staff may.")
    return course


def _frame(user: User, course: Course) -> dict[str, object]:
    labels = {
        "course-scores": _("Scores"),
        "course-submissions": _("Submissions"),
        "course-tasks": _("Tasks"),
    }
    tabs = [
        {"url": reverse(route, args=[course.pk]), "label": label} for route, label in labels.items()
    ]
    return {"course": course, "tabs": tabs, "can_manage": permissions.can_manage(user, course)}
