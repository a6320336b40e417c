"""Giving an own task to students. Only a version that has passed its trial ever reaches them."""

from collections.abc import Collection
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.trail import record
from assignments.own_tasks.actions import locked
from assignments.own_tasks.changing import Change, is_same, settle
from assignments.own_tasks.models import OwnTask, Status
from assignments.publishing.actions import with_settings
from assignments.publishing.models import Assignment, AssignmentVersion
from assignments.publishing.versions import add_version, base_task, customisation_of
from reference.customisation import Customisation


class Use(NamedTuple):
    assignment: Assignment
    is_current: bool
    """It has the task as it is now."""


class Updated(NamedTuple):
    changes: list[tuple[Assignment, Change]]
    warnings: list[str]


def own_task_named(course: Course, slug: str) -> OwnTask:
    if found := course.own_tasks.filter(slug=slug).first():
        return found
    refusal = _("The course has no own task %(task)s.") % {"task": repr(slug[:100])}
    raise ValidationError({"task": refusal})


def passed_tests(own_task: OwnTask) -> Customisation:
    latest = own_task.latest
    if latest.status != Status.PASSED:
        refusal = _("“%(title)s” can be used once it has passed its trial. Its state: %(state)s.")
        raise ValidationError({"task": refusal % {"title": own_task, "state": latest.status.label}})
    return Customisation(own_task=latest.package.definition)


@transaction.atomic
def publish_own_task(
    actor: User, own_task: OwnTask, title: str = "", **settings: Any
) -> Assignment:
    """As `publish_task` does for the catalogue's."""
    stored = locked(actor, own_task)
    tests = passed_tests(stored)
    if stored.assignments().first_sittings().exists():
        refusal = _(
            "This task is already published in the course. Give its assignment the new version "
            "on the task's page, or with POST own-tasks/{id}/update-assignments/."
        )
        raise ValidationError({"task": refusal})
    # Its title and statements are checked against a version, which cannot be stored before it.
    unsaved = AssignmentVersion(customisation_json=tests.model_dump_json())
    blank = Assignment(course=stored.course, task_slug=stored.slug, current_version=unsaved)
    assignment = with_settings(blank, title=title, **settings)
    assignment.current_version = None
    assignment.save()
    add_version(actor, assignment, tests)
    template = gettext_noop("Added the assignment “%(title)s”.")
    record(actor, stored.course, "publishing.add", template, title=assignment)
    return assignment


def uses_of(own_task: OwnTask) -> list[Use]:
    definition = own_task.latest.package.definition
    return [
        Use(each, is_same(customisation_of(each.current_version).own_task, definition))
        for each in own_task.assignments().select_related("current_version", "part_of")
    ]


@transaction.atomic
def update_assignments(
    actor: User, own_task: OwnTask, assignments: Collection[int] | None = None
) -> Updated:
    """Give the task as it is now to these of its assignments, or to all. Scores stay as they are
    until a regrade."""
    stored = locked(actor, own_task)
    tests, uses, updated = passed_tests(stored), uses_of(stored), Updated([], [])
    if unknown := sorted(set(assignments or ()) - {use.assignment.pk for use in uses}):
        refusal = _("Assignment %(id)s does not use this task.") % {"id": unknown[0]}
        raise ValidationError({"assignments": refusal})
    for assignment, is_current in uses:
        if is_current or (assignments is not None and assignment.pk not in assignments):
            continue
        sentences = _warnings(assignment, tests)
        try:
            updated.changes.append((assignment, settle(actor, assignment, own_task=tests.own_task)))
        except ValidationError as error:
            raise ValidationError(_about(assignment, " ".join(error.messages))) from error
        updated.warnings.extend(_about(assignment, each) for each in sentences)
    return updated


def _warnings(assignment: Assignment, tests: Customisation) -> list[str]:
    warnings, slug = [], assignment.task_slug
    if assignment.submissions.exists():
        warnings.append(_("Earlier submissions keep their scores until you regrade them."))
        before = base_task(slug, customisation_of(assignment.current_version))
        if before.signatures != base_task(slug, tests).signatures:
            warnings.append(
                _("The function's name or arguments have changed, so a regrade would fail them.")
            )
    if assignment.statements:
        warnings.append(_("It has a statement of its own, which students go on reading."))
    return warnings


def _about(assignment: Assignment, sentence: str) -> str:
    return _("“%(title)s”: %(sentence)s") % {"title": assignment.full_title, "sentence": sentence}
