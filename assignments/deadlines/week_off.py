"""A break in a course that is already scheduled."""

from datetime import date, datetime, time, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.trail import record
from assignments.deadlines.shifting import Moved, shift_dates
from assignments.publishing.actions import lock_course, require_instructor
from assignments.publishing.dates import check_year

MAX_WEEKS = 52
ACTION = "schedule.week_off"


def plan_week_off(actor: User, course: Course, starts_on: date, weeks: int = 1) -> list[Moved]:
    """What `insert_week_off` would move, with the same refusals. It writes nothing."""
    require_instructor(actor, course)
    check_year("starts_on", starts_on)
    if not 0 < abs(weeks) <= MAX_WEEKS:
        refusal = _("Give from 1 to %(most)s weeks, or a negative number to take a break back.")
        raise ValidationError({"weeks": refusal % {"most": MAX_WEEKS}})
    last = course.events.filter(action=ACTION).first()
    # A request that is sent twice must not move the course twice.
    if last and last.values == _told(starts_on, weeks):
        raise ValidationError(
            _("The dates have already been moved so. To move them further, give a later day.")
        )
    start = _midnight(course, starts_on)
    moved = shift_dates(course, 7 * weeks, start, save=False)
    if not moved:
        raise ValidationError({"starts_on": _("Nothing is scheduled from that day on.")})
    end = _midnight(course, starts_on - timedelta(weeks=weeks))
    if inside := next((each for each in moved if each.before < end), None):
        refusal = _("“%(title)s” has a date within that break, so the break cannot be taken back.")
        raise ValidationError(refusal % {"title": inside.assignment})
    return moved


@transaction.atomic
def insert_week_off(actor: User, course: Course, starts_on: date, weeks: int = 1) -> list[Moved]:
    """Every date from the start of that day on comes `weeks` later. A negative number undoes it."""
    lock_course(actor, course)
    plan_week_off(actor, course, starts_on, weeks)
    moved = shift_dates(course, 7 * weeks, _midnight(course, starts_on))
    template = gettext_noop("Moved every date from %(day)s on. Weeks: %(weeks)s.")
    record(actor, course, ACTION, template, **_told(starts_on, weeks))
    return moved


def _told(starts_on: date, weeks: int) -> dict[str, str]:
    return {"day": starts_on.isoformat(), "weeks": f"{weeks:+}"}


def _midnight(course: Course, day: date) -> datetime:
    return datetime.combine(day, time(), course.zone)
