"""A list of assignments, divided by the weeks of their deadlines."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Generic, TypeVar
from zoneinfo import ZoneInfo

from django.utils import timezone

from assignments.publishing.dates import monday_of

T = TypeVar("T")


@dataclass
class WeekOfRows(Generic[T]):
    starts_on: date | None
    """A Monday; None for the rows with no deadline."""
    rows: list[T]
    is_past: bool
    is_current: bool
    is_open: bool = False

    @property
    def ends_on(self) -> date | None:
        return self.starts_on + timedelta(days=6) if self.starts_on else None


def by_week(
    rows: Iterable[T], deadline: Callable[[T], datetime | None], zone: ZoneInfo
) -> list[WeekOfRows[T]]:
    """In order of time, and within a week in the order given.

    Unfolded are this week, the next with a deadline, and the rows without one. When all the
    weeks are past, it is the last of them.
    """
    grouped = defaultdict(list)
    for row in rows:
        due_at = deadline(row)
        grouped[monday_of(due_at.astimezone(zone).date()) if due_at else None].append(row)
    this = monday_of(timezone.localdate(timezone=zone))
    mondays = sorted(filter(None, grouped))
    weeks = [WeekOfRows(day, grouped[day], day < this, day == this) for day in mondays]
    ahead = [week for week in weeks if not week.is_past]
    for week in ahead[: 2 if this in grouped else 1] or weeks[-1:]:
        week.is_open = True
    if None in grouped:
        weeks.append(WeekOfRows(None, grouped[None], is_past=False, is_current=False, is_open=True))
    return weeks
