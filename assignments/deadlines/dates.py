"""A deadline and a closing: the class's, and what a group's come to."""

from datetime import UTC, datetime
from typing import NamedTuple

from assignments.publishing.dates import days_on
from assignments.publishing.models import Assignment


class Dates(NamedTuple):
    due_at: datetime | None
    closes_at: datetime | None


def class_dates(assignment: Assignment) -> Dates:
    return Dates(_in_utc(assignment.due_at), _in_utc(assignment.closes_at))


def group_dates(assignment: Assignment, days: int | None, fixed: Dates) -> Dates:
    """A group with no closing of its own gets as long after its deadline as the class does."""
    (due_at, closes_at), zone = class_dates(assignment), assignment.course.zone
    if days is not None:
        own_due_at = days_on(due_at, days, zone) if due_at else None
        own_closes_at = days_on(closes_at, days, zone) if closes_at else None
    else:
        own_due_at, own_closes_at = fixed.due_at or due_at, closes_at
        if fixed.due_at and due_at and closes_at:
            on_the_clock = closes_at.astimezone(zone) - due_at.astimezone(zone)
            own_closes_at = fixed.due_at.astimezone(zone) + on_the_clock
    own_closes_at = closes_at if closes_early(assignment) else later(own_closes_at, own_due_at)
    return Dates(_in_utc(own_due_at), _in_utc(fixed.closes_at or own_closes_at))


def closes_early(assignment: Assignment) -> bool:
    """It was closed ahead of its deadline, which holds for the groups too."""
    due_at, closes_at = class_dates(assignment)
    return bool(due_at and closes_at and closes_at < due_at)


def later(moment: datetime | None, other: datetime | None) -> datetime | None:
    """Where there is no date, none comes."""
    if moment is None:
        return None
    return max(moment.astimezone(UTC), (other or moment).astimezone(UTC))


def _in_utc(moment: datetime | None) -> datetime | None:
    # Python subtracts and compares two times of one zone by their clock faces.
    return moment.astimezone(UTC) if moment else None
