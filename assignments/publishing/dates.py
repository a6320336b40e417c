"""The rules for an assignment's three dates."""

from collections.abc import Set
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.publishing.models import Assignment, State

# Other dates are typing slips, and near the year 9999 they overflow in some time zones.
FIRST_YEAR, LAST_YEAR = 2000, 2200
DATES = ("published_at", "due_at", "closes_at")


def days_on(moment: datetime, days: int, zone: ZoneInfo) -> datetime:
    """Adding to a zoned time keeps the time on the clock, whatever the clocks do in between."""
    return (moment.astimezone(zone) + timedelta(days=days) if days else moment).astimezone(UTC)


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def check_year(field: str, moment: date | None) -> None:
    if moment and not FIRST_YEAR <= moment.year <= LAST_YEAR:
        refusal = _("The year must be from %(first)s to %(last)s.")
        raise ValidationError({field: refusal % {"first": FIRST_YEAR, "last": LAST_YEAR}})


def check_dates(assignment: Assignment, changed: Set[str]) -> None:
    """Closing ahead of the deadline is allowed once that moment has come: it is closing early."""
    for field in DATES:
        check_year(field, getattr(assignment, field))
    opens, due, closes = assignment.published_at, assignment.due_at, assignment.closes_at
    if opens and assignment.state == State.SCHEDULED:
        if due and due <= opens:
            raise ValidationError({"due_at": _("The deadline must come after the opening.")})
        if closes and closes <= opens:
            raise ValidationError({"closes_at": _("The closing must come after the opening.")})
    closing_early = assignment.state == State.CLOSED and "due_at" not in changed
    if changed & {"due_at", "closes_at"} and due and closes and closes < due and not closing_early:
        raise ValidationError({"closes_at": _("The closing cannot come before the deadline.")})
