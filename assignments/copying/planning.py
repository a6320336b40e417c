"""The assignments that a copy would have, with their dates. Nothing here writes."""

from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import can_create_course, require
from assignments.copying.fields import taken_from
from assignments.courses.models import Course
from assignments.courses.permissions import can_manage
from assignments.deadlines.dates import closes_early, later
from assignments.publishing.dates import DATES, check_dates, check_year, days_on
from assignments.publishing.models import Assignment, AssignmentQuerySet, State

# Ten years: more is a slip of the hand.
MAX_DAYS = 3660


@dataclass(frozen=True)
class Planned:
    source: Assignment
    copy: Assignment
    """Not saved."""
    notes: list[str]
    """What the instructor would not expect of it."""


@dataclass(frozen=True)
class Plan:
    title: str
    days: int
    assignments: list[Planned]


def require_copier(actor: User, course: Course) -> None:
    refusal = _("Only an instructor of the course who may create courses can copy it.")
    require(can_copy(actor, course), refusal)


def can_copy(user: User, course: Course) -> bool:
    return can_create_course(user) and can_manage(user, course)


def to_copy(course: Course) -> AssignmentQuerySet:
    return course.assignments.marked().filter(resit_of=None)


def first_deadline(course: Course) -> date | None:
    first = to_copy(course).exclude(due_at=None).order_by("due_at").first()
    return first.due_at.astimezone(course.zone).date() if first and first.due_at else None


def plan_copy(
    actor: User,
    course: Course,
    title: str,
    days: int | None = None,
    weeks: int | None = None,
    first_due_on: date | None = None,
) -> Plan:
    """The shift is one of `days`, `weeks` and the new day of the first deadline."""
    require_copier(actor, course)
    title = title.strip()
    Course(title=title).clean_fields()
    field, shift = _shift(course, days, weeks, first_due_on)
    if abs(shift) > MAX_DAYS:
        raise ValidationError({field: _("The dates can move by ten years at most.")})
    sources = to_copy(course).select_related("current_version")
    return Plan(title, shift, [_planned(each, shift, field) for each in sources])


def _shift(
    course: Course, days: int | None, weeks: int | None, first_due_on: date | None
) -> tuple[str, int]:
    """The field that gives it, and its days."""
    match days, weeks, first_due_on:
        case int(number), None, None:
            return "days", number
        case None, int(number), None:
            return "weeks", 7 * number
        case None, None, date() as day:
            if first := first_deadline(course):
                return "first_due_on", (day - first).days
            refusal = _("The course has no deadline. Give a number of days or weeks.")
            raise ValidationError({"first_due_on": refusal})
    raise ValidationError(
        _("Give one of these: a number of days, a number of weeks, or the first deadline's day.")
    )


def _planned(source: Assignment, days: int, field: str) -> Planned:
    copy, notes = Assignment(**taken_from(source)), []
    for name in DATES:
        if moment := getattr(source, name):
            setattr(copy, name, days_on(moment, days, source.course.zone))
            check_year(field, getattr(copy, name))
    if closes_early(source):
        copy.closes_at = None
        notes.append(_("It was closed ahead of its deadline. The copy has no closing time."))
    # A deadline in the hour that the clocks skip comes an hour later, and may pass the closing.
    copy.closes_at = later(copy.closes_at, copy.due_at)
    try:
        check_dates(copy, set(DATES))
    except ValidationError:
        copy.published_at = None
        notes.append(_("It opened after its deadline or its closing, so the copy is a draft."))
    if copy.state in (State.OPEN, State.CLOSED):
        notes.append(_("Its new opening time has passed: students see it as soon as they join."))
    return Planned(source, copy, notes)
