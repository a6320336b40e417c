"""Giving a group of students its own deadlines."""

from collections.abc import Collection
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.models import Course
from assignments.courses.permissions import can_review, reviewed_courses
from assignments.courses.trail import record
from assignments.deadlines.models import GroupDeadline
from assignments.publishing.actions import lock_course
from assignments.publishing.choosing import chosen_assignments, chosen_group, refusal_about
from assignments.publishing.dates import check_year
from assignments.publishing.models import Assignment, State

MAX_DAYS = 365


def group_deadlines(viewer: User, course: Course) -> QuerySet[GroupDeadline]:
    require(can_review(viewer, course), _("Only the course's staff may."))
    found = GroupDeadline.objects.filter(assignment__course=course)
    position = F("assignment__position").asc(nulls_last=True)
    return found.select_related("assignment__course").order_by("group", position, "assignment_id")


def reviewed_group_deadlines(viewer: User) -> QuerySet[GroupDeadline]:
    found = GroupDeadline.objects.filter(assignment__course__in=reviewed_courses(viewer))
    return found.select_related("assignment__course")


@transaction.atomic
def set_group_deadlines(
    actor: User,
    course: Course,
    group: str,
    assignments: Collection[int] | None = None,
    days: int | None = None,
    due_at: datetime | None = None,
    closes_at: datetime | None = None,
) -> list[GroupDeadline]:
    """All or nothing, in place of what the group had there.

    `days` after the class's dates follow those when they change, and 0 is the class's own.
    Without `assignments`, they apply to every assignment that has a date.
    """
    lock_course(actor, course)
    _check(days, due_at, closes_at)
    earlier = GroupDeadline.objects.filter(assignment__course=course, group=group)
    # A group that has lost its students may still have deadlines to clear.
    if days != 0 or not earlier.exists():
        chosen_group(course, group)
    if days == 0:
        if assignments is not None:
            earlier = earlier.filter(assignment__in=chosen_assignments(course, assignments))
        for row in earlier.select_related("assignment__course"):
            _remove(actor, row)
        return []
    chosen = _chosen(course, assignments, by_days=days is not None)
    given = {"days": days, "due_at": due_at, "closes_at": closes_at}
    return [_store(actor, GroupDeadline(assignment=each, group=group, **given)) for each in chosen]


@transaction.atomic
def remove_group_deadline(actor: User, row: GroupDeadline) -> None:
    lock_course(actor, row.assignment.course)
    _remove(actor, row)


def _check(days: int | None, due_at: datetime | None, closes_at: datetime | None) -> None:
    if (days is None) == (due_at is None and closes_at is None):
        raise ValidationError(_("Give either a number of days or a date."))
    if days is not None and abs(days) > MAX_DAYS:
        refusal = _("The number of days must be from −%(most)s to %(most)s.")
        raise ValidationError({"days": refusal % {"most": MAX_DAYS}})
    check_year("due_at", due_at)
    check_year("closes_at", closes_at)


def _chosen(course: Course, ids: Collection[int] | None, *, by_days: bool) -> list[Assignment]:
    if ids is not None or not by_days:
        return chosen_assignments(course, ids or ())
    dated = course.assignments.marked().exclude(due_at=None, closes_at=None)
    if not dated:
        raise ValidationError(_("No assignment of the course has a deadline yet."))
    return list(dated)


def _store(actor: User, wanted: GroupDeadline) -> GroupDeadline:
    assignment, course = wanted.assignment, wanted.assignment.course
    try:
        _check_dates(wanted)
    except ValidationError as error:
        raise refusal_about(assignment, error) from error
    given = {name: getattr(wanted, name) for name in ("days", "due_at", "closes_at")}
    if same := assignment.group_deadlines.filter(group=wanted.group, **given).first():
        return same
    row, _created = assignment.group_deadlines.update_or_create(group=wanted.group, defaults=given)
    template = gettext_noop(
        "Gave the group %(group)s its own dates on “%(title)s”. "
        "Deadline: %(due)s. Closing: %(closes)s."
    )
    due, closes = wanted.dates
    values = {"group": row.group, "title": assignment, "due": due, "closes": closes}
    record(actor, course, "schedule.group_deadline", template, **values)
    return row


def _check_dates(row: GroupDeadline) -> None:
    assignment = row.assignment
    due_at, closes_at = row.dates
    first = due_at or closes_at
    if first is None:
        raise ValidationError({"days": _("This assignment has no deadline to move.")})
    if row.closes_at and row.closes_at < first:
        raise ValidationError({"closes_at": _("The closing cannot come before the deadline.")})
    opens = assignment.published_at
    if opens and assignment.state == State.SCHEDULED and first <= opens:
        field = "due_at" if row.days is None else "days"
        raise ValidationError({field: _("The deadline must come after the opening.")})


def _remove(actor: User, row: GroupDeadline) -> None:
    if GroupDeadline.objects.filter(pk=row.pk).delete()[0]:
        template = gettext_noop("Put the group %(group)s back on the class's dates on “%(title)s”.")
        values = {"group": row.group, "title": row.assignment}
        record(actor, row.assignment.course, "schedule.class_deadline", template, **values)
