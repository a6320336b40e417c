"""Adding an assignment to a course, editing it and deleting it."""

from copy import copy
from math import isnan
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.actions import lock_for_management
from assignments.courses.models import Course
from assignments.courses.permissions import can_manage
from assignments.courses.trail import record
from assignments.courses.trail_values import Title
from assignments.publishing.dates import check_dates
from assignments.publishing.models import Assignment
from assignments.publishing.points import checked_points
from assignments.publishing.sittings import resit_title
from assignments.publishing.statements import merged_statements
from assignments.publishing.versions import base_task_of, customisation_of
from assignments.publishing.vetting import vetted
from assignments.titles import stored_lab_title
from assignments.wording import translated
from reference.catalogue import UnknownTask, get_task, in_catalogue
from reference.task import Task

# What can be edited, and how the audit trail tells of it.
EDITS = {
    "title": gettext_noop("Renamed “%(old)s” to “%(new)s”."),
    "statements": gettext_noop("Edited the statement of “%(title)s”."),
    "points": gettext_noop("Changed the points of “%(title)s” from %(old)s to %(new)s."),
    "published_at": gettext_noop("Changed the opening of “%(title)s” from %(old)s to %(new)s."),
    "due_at": gettext_noop("Changed the deadline of “%(title)s” from %(old)s to %(new)s."),
    "closes_at": gettext_noop("Changed the closing of “%(title)s” from %(old)s to %(new)s."),
    "late_penalty_per_day": gettext_noop(
        "Changed the daily late penalty of “%(title)s” from %(old)s to %(new)s per cent."
    ),
    "late_penalty_cap": gettext_noop(
        "Changed the greatest late penalty of “%(title)s” from %(old)s to %(new)s per cent."
    ),
    "attempt_limit": gettext_noop(
        "Changed the attempt limit of “%(title)s” from %(old)s to %(new)s."
    ),
    "counted": gettext_noop("Changed which attempt counts in “%(title)s” to %(new)s."),
}
MARKING_RULES = ("late_penalty_per_day", "late_penalty_cap", "attempt_limit", "counted")
# What the tasks of a lab take from it.
SHARED_WITH_TASKS = ("published_at", "due_at", "closes_at", *MARKING_RULES)


def require_instructor(actor: User, course: Course) -> None:
    refusal = _("Only an instructor may publish or change an assignment.")
    require(can_manage(actor, course), refusal)


def lock_course(actor: User, course: Course) -> None:
    """For a change to several assignments, in its transaction."""
    require_instructor(actor, course)
    lock_for_management(actor, course)


def catalogue_task(slug: str, field: str = "task") -> Task:
    try:
        return get_task(slug)
    except UnknownTask as error:
        refusal = _("The catalogue has no task %(task)s.") % {"task": repr(slug[:100])}
        if Assignment(task_slug=slug).is_contest:
            refusal = _("A contest is an assignment of its own, and cannot be a part of a lab.")
        raise ValidationError({field: refusal}) from error


def publish_task(
    actor: User, course: Course, task_slug: str, title: str = "", **settings: Any
) -> Assignment:
    """Add a catalogue task. It opens now, unless `published_at` is later, or None for a draft."""
    require_instructor(actor, course)
    task = catalogue_task(task_slug)
    assignment = Assignment(course=course, task_slug=task.slug)
    _apply(assignment, settings | {"title": title})
    try:
        with transaction.atomic():
            assignment.save()
            template = gettext_noop("Added the assignment “%(title)s”.")
            record(actor, course, "publishing.add", template, title=assignment)
    except IntegrityError as error:
        refusal = _(
            "This task is already published in the course. To set it again, add a resit: on the "
            "assignment's Resit tab, or with POST assignments/{id}/resit/."
        )
        raise ValidationError({"task": refusal}) from error
    return assignment


def edit_assignment(actor: User, assignment: Assignment, **changes: Any) -> list[str]:
    """Change any of `EDITS`. Publishing a draft tries its tests, and returns their warnings."""
    require_instructor(actor, assignment.course)
    if changes.keys() - {"statements", "points"}:
        require_whole(assignment)
    warnings = []
    opens = assignment.published_at is None and changes.get("published_at")
    # Only the catalogue can have changed under tests that were tried when they were saved.
    if opens and in_catalogue(assignment.task_slug):
        customisation = customisation_of(assignment.current_version)
        warnings = vetted(assignment.task_slug, customisation, by_field=False)
    with transaction.atomic():
        stored = Assignment.objects.select_for_update().get(pk=assignment.pk)
        replaced = _apply(stored, changes)
        stored.save(update_fields=replaced)
        if stored.is_lab:
            check_worth(stored)
            stored.task_parts.update(**shared_terms(stored))
        for name, old in replaced.items():
            change = {"old": old, "new": getattr(stored, name)}
            shown = {key: _shown(stored, name, value) for key, value in change.items()}
            record(actor, stored.course, "publishing.edit", EDITS[name], title=stored, **shown)
    for name in changes:
        setattr(assignment, name, getattr(stored, name))
    return warnings


def delete_assignment(actor: User, assignment: Assignment) -> None:
    require_instructor(actor, assignment.course)
    require_whole(assignment)
    refusal = _(
        "An assignment with submissions or marks cannot be deleted. "
        "Take it back to draft to hide it from students."
    )
    try:
        with transaction.atomic():
            if assignment.overrides.exists():
                raise ValidationError(refusal)
            if assignment.resits.exists():
                raise ValidationError(_("This assignment has a resit. Delete that first."))
            assignment.delete()
            template = gettext_noop("Deleted the assignment “%(title)s”.")
            record(actor, assignment.course, "publishing.delete", template, title=assignment)
    except (ProtectedError, IntegrityError) as error:
        raise ValidationError(refusal) from error


def require_whole(assignment: Assignment) -> None:
    if assignment.part_of:
        refusal = _("This task is a part of the lab “%(lab)s”. Make this change in the lab.")
        raise ValidationError(refusal % {"lab": assignment.part_of})


def check_worth(lab: Assignment) -> None:
    if lab.published_at and not lab.points:
        raise ValidationError(_("A lab that is not a draft needs a part with points."))


def shared_terms(lab: Assignment) -> dict[str, Any]:
    return {name: getattr(lab, name) for name in SHARED_WITH_TASKS}


def with_settings(assignment: Assignment, **changes: Any) -> Assignment:
    """A copy with the changes, checked as an edit checks them. Nothing is saved."""
    changed = copy(assignment)
    _apply(changed, changes)
    return changed


def _apply(assignment: Assignment, changes: dict[str, Any]) -> dict[str, Any]:
    """Set and validate the changes; return the old values of those that differ."""
    if unknown := changes.keys() - EDITS.keys():
        raise TypeError(f"Not settings of an assignment: {sorted(unknown)}")
    if "title" in changes and assignment.resit_of_id:
        changes = changes | {"title": resit_title(assignment, changes["title"].strip())}
    elif "title" in changes:
        changes = changes | {"title": _title(assignment, changes["title"].strip())}
    if "statements" in changes:
        changes = changes | {"statements": merged_statements(assignment, changes["statements"])}
    if "points" in changes:
        changes = changes | {"points": checked_points(assignment, changes["points"])}
    old = {name: getattr(assignment, name) for name in changes}
    for name, value in changes.items():
        setattr(assignment, name, value)
    replaced = {name: value for name, value in old.items() if value != changes[name]}
    assignment.clean_fields(exclude=["course", "current_version"])
    for name in ("late_penalty_per_day", "late_penalty_cap"):
        if isnan(getattr(assignment, name)):
            raise ValidationError({name: _("Enter a number.")})
    check_dates(assignment, replaced.keys())
    return replaced


def _title(assignment: Assignment, given: str) -> str:
    """The catalogue's title is stored in English, so that each reader gets a translation."""
    if assignment.is_lab:
        return stored_lab_title(given)
    own = base_task_of(assignment).title
    return own if given in ("", translated(own, assignment.task_slug)) else given


def _shown(assignment: Assignment, name: str, value: Any) -> object:
    if name == "title":
        return Title(value, assignment.task_slug)
    return None if isinstance(value, dict) else value
