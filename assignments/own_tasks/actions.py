"""Making, editing, importing, copying and deleting an own task. Each version gets a trial."""

from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.trail import record
from assignments.grading.models import UNFINISHED, RunState
from assignments.own_tasks import jobs
from assignments.own_tasks.changing import is_same
from assignments.own_tasks.checking import checked_package, refusals
from assignments.own_tasks.models import OwnTask, Tryout
from assignments.publishing.actions import lock_course, require_instructor
from reference.own_tasks.definition import Package, slug_for
from reference.own_tasks.files import read_file, write_file


def create_own_task(actor: User, course: Course, definition: Any, solutions: Any = ()) -> OwnTask:
    require_instructor(actor, course)
    package = checked_package(definition, solutions)
    with transaction.atomic():
        lock_course(actor, course)
        title = package.definition.title
        _require_new_title(course, title)
        taken, first = (
            set(course.own_tasks.values_list("slug", flat=True)),
            slug_for(package.definition),
        )
        slugs = (first if number == 1 else f"{first}-{number}" for number in count(1))
        slug = next(each for each in slugs if each not in taken)
        own_task = course.own_tasks.create(slug=slug, title=title)
        _try(actor, own_task, package, 1)
        template = gettext_noop("Made the own task “%(title)s”.")
        record(actor, course, "own_tasks.add", template, title=title)
    return own_task


def import_own_task(actor: User, course: Course, content: bytes) -> OwnTask:
    """No trial comes with a file: its solver is tried here."""
    require_instructor(actor, course)
    try:
        with refusals():
            package = read_file(content)
        return create_own_task(actor, course, package.definition, package.solutions)
    except ValidationError as error:
        raise ValidationError({"file": error.messages}) from error


def exported(own_task: OwnTask) -> tuple[str, bytes]:
    """The file's name and content."""
    return f"{own_task.slug}.json", write_file(own_task.latest.package)


def edit_own_task(actor: User, own_task: OwnTask, definition: Any, solutions: Any = ()) -> OwnTask:
    """Its assignments keep what they have until they are given the new version."""
    course = own_task.course
    require_instructor(actor, course)
    package = checked_package(definition, solutions)
    with transaction.atomic():
        stored = locked(actor, own_task)
        if not is_same(stored.latest.package, package):
            if package.definition.title != stored.title:
                _require_new_title(course, package.definition.title)
            number = (stored.latest.number or 0) + 1
            _try(actor, stored, package, number)
            template = gettext_noop("Edited the own task “%(title)s”, making version %(number)s.")
            record(actor, course, "own_tasks.edit", template, title=stored.title, number=number)
    return stored


@transaction.atomic
def try_again(actor: User, own_task: OwnTask) -> OwnTask:
    """For a trial that broke off, or that a busy machine made time out."""
    stored = locked(actor, own_task)
    if stored.latest.is_finished:
        _try(actor, stored, stored.latest.package, stored.latest.number or 1)
        template = gettext_noop("Tried the own task “%(title)s” again.")
        record(actor, stored.course, "own_tasks.try", template, title=stored.title)
    return stored


@transaction.atomic
def delete_own_task(actor: User, own_task: OwnTask) -> None:
    stored = locked(actor, own_task)
    if user := stored.assignments().first():
        refusal = _("“%(title)s” uses this task. Delete that first.")
        raise ValidationError(refusal % {"title": user.full_title})
    stored.delete()
    template = gettext_noop("Deleted the own task “%(title)s”.")
    record(actor, own_task.course, "own_tasks.delete", template, title=stored.title)


def copy_own_tasks(actor: User, source: Course, course: Course) -> None:
    """Each as it is now, with the result of its trial. In the caller's transaction."""
    for each in source.own_tasks.select_related("current"):
        copy, latest = course.own_tasks.create(slug=each.slug, title=each.title), each.latest
        _try(actor, copy, latest.package, 1)
        if latest.state == RunState.DONE:
            kept = ("state", "report_json", "passed", "started_at", "finished_at")
            copy.tryouts.update(**{name: getattr(latest, name) for name in kept})


def locked(actor: User, own_task: OwnTask) -> OwnTask:
    """As it is stored now. The order of locks is the course, its assignments, then the task."""
    lock_course(actor, own_task.course)
    list(own_task.assignments().select_for_update(no_key=True).values_list("pk"))
    return get_object_or_404(OwnTask.objects.select_for_update(no_key=True), pk=own_task.pk)


def _try(actor: User, own_task: OwnTask, package: Package, number: int) -> None:
    replaced = own_task.current
    tryout = Tryout(
        own_task=own_task, number=number, package_json=package.model_dump_json(), requested_by=actor
    )
    own_task.current, own_task.title = jobs.enqueue(tryout), package.definition.title
    own_task.save(update_fields=["current", "title"])
    if replaced:
        own_task.tryouts.filter(pk=replaced.pk, state__in=UNFINISHED).delete()


def _require_new_title(course: Course, title: str) -> None:
    """It also keeps a double click from making two."""
    if course.own_tasks.filter(title=title).exists():
        raise ValidationError({"title": _("The course already has an own task with this title.")})
