"""The lists of own tasks, a task's page and a trial's."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.courses.permissions import can_change, managed_courses
from assignments.own_tasks import actions
from assignments.own_tasks.models import OwnTask
from assignments.own_tasks.permissions import visible_own_tasks, visible_tryouts
from assignments.own_tasks.publishing import publish_own_task, update_assignments, uses_of
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.downloads import attachment
from assignments.pages.pagination import page_of
from assignments.pages.publishing.frame import announce
from assignments.pages.regrading.responses import telling_refusals
from assignments.publishing.actions import require_instructor
from assignments.publishing.versions import customised
from assignments.wording import translated
from reference.own_tasks.files import MAX_FILE_BYTES

SHOWN_TRIALS = 10


@require_safe
@signed_in
def everywhere(request: HttpRequest, user: User) -> HttpResponse:
    context = {
        "page": page_of(request, visible_own_tasks(user)),
        "courses": managed_courses(user).filter(archived_at=None),
    }
    return render(request, "own_tasks/everywhere.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def of_course(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course, refusal = reviewed_course(user, pk), ""
    if request.method == "POST":
        require_instructor(user, course)
        file = request.FILES.get("file")
        try:
            content = file.read(MAX_FILE_BYTES + 1) if file else b""
            return redirect(actions.import_own_task(user, course, content))
        except ValidationError as error:
            refusal = " ".join(error.messages)
    context = {
        "course": course,
        "page": page_of(request, visible_own_tasks(user).filter(course=course)),
        "can_manage": can_change(user, course),
        "refusal": refusal,
    }
    return render(request, "own_tasks/course.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def detail(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    own_task = get_object_or_404(visible_own_tasks(user), pk=pk)
    course, latest = own_task.course, own_task.latest
    if request.method == "POST":
        require_instructor(user, course)
        with telling_refusals(request):
            return _act(request, user, own_task)
        return redirect(own_task)
    task, uses = customised(own_task.slug, latest.tests_json), uses_of(own_task)
    assert task.authored
    context = {
        "course": course,
        "own_task": own_task,
        "tryout": latest,
        "can_manage": can_change(user, course),
        "uses": uses,
        "is_published": any(not use.assignment.part_of_id for use in uses),
        "is_outdated": not all(use.is_current for use in uses),
        "statement": task.statement(get_language()[:2]),
        "rules": [translated(rule) for rule in task.authored.rules],
        "public": task.public,
        "trials": visible_tryouts(user).filter(own_task=own_task)[:SHOWN_TRIALS],
    }
    with timezone.override(course.zone):
        return render(request, "own_tasks/task.html", context)


@require_safe
@signed_in
def export(request: HttpRequest, user: User, pk: int) -> FileResponse:
    return attachment(*actions.exported(get_object_or_404(visible_own_tasks(user), pk=pk)))


@require_safe
@signed_in
def trial(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    tryout = get_object_or_404(visible_tryouts(user), pk=pk)
    context = {"course": tryout.own_task.course, "own_task": tryout.own_task, "tryout": tryout}
    return render(request, "own_tasks/trial.html", context)


def _act(request: HttpRequest, user: User, own_task: OwnTask) -> HttpResponse:
    match request.POST.get("action"):
        case "publish":
            assignment = publish_own_task(user, own_task)
            messages.success(
                request, _("“%(title)s” is now open to students.") % {"title": assignment}
            )
        case "draft":
            return redirect(
                "assignment-edit", publish_own_task(user, own_task, published_at=None).pk
            )
        case "update":
            _update(request, user, own_task)
        case "try":
            actions.try_again(user, own_task)
        case "delete":
            actions.delete_own_task(user, own_task)
            messages.success(request, _("“%(title)s” is deleted.") % {"title": own_task})
            return redirect("course-own-tasks", own_task.course_id)
    return redirect(own_task)


def _update(request: HttpRequest, user: User, own_task: OwnTask) -> None:
    ticked = request.POST.getlist("assignment")
    chosen = [pk for pk in own_task.assignments().values_list("pk", flat=True) if str(pk) in ticked]
    changes, warnings = update_assignments(user, own_task, chosen)
    queued = sum(change.tryout is not None for _assignment, change in changes)
    text = _("Assignments updated: %(now)s. Waiting for a trial of their own tests: %(later)s.")
    announce(request, text % {"now": len(changes) - queued, "later": queued}, warnings)
