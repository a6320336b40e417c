"""What an assignment's deadline and limits come to for one student."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import TypeVar
from zoneinfo import ZoneInfo

from assignments.deadlines.dates import class_dates, later
from assignments.deadlines.models import GroupDeadline
from assignments.publishing.models import Assignment

Bound = TypeVar("Bound", datetime, int)


@dataclass(frozen=True)
class Terms:
    due_at: datetime | None
    closes_at: datetime | None
    attempt_limit: int | None
    zone: ZoneInfo
    penalty_per_day: float
    penalty_cap: float
    extended: bool = False
    group_deadline: bool = False
    exempt: bool = False

    @property
    def deadline(self) -> datetime | None:
        """The date that an extension must pass."""
        return self.due_at or self.closes_at

    @property
    def ends_at(self) -> datetime | None:
        """When no more work is awaited: late work is, until the closing if there is one."""
        return self.closes_at or self.due_at

    def with_extension(self, until: datetime | None, extra_attempts: int) -> "Terms":
        """An extension only ever helps, even if the usual deadline is later moved past it."""
        due_at, closes_at = later(self.due_at, until), later(self.closes_at, until)
        limit = self.attempt_limit
        return replace(
            self,
            due_at=due_at,
            closes_at=closes_at,
            attempt_limit=None if limit is None else limit + extra_attempts,
            extended=(due_at, closes_at) != (self.due_at, self.closes_at),
        )

    def shared_with(self, team: Sequence["Terms"]) -> "Terms":
        """The latest dates and the most attempts that any of a team has."""
        due_at = _greatest([each.due_at for each in team])
        closes_at = _greatest([each.closes_at for each in team])
        return replace(
            self,
            due_at=due_at,
            closes_at=closes_at,
            attempt_limit=_greatest([each.attempt_limit for each in team]),
            extended=self.extended or (due_at, closes_at) != (self.due_at, self.closes_at),
        )

    def keeping(self, due_at: datetime | None) -> "Terms":
        """For an upload that has kept a deadline of its own."""
        return replace(self, due_at=later(self.due_at, due_at)) if due_at else self

    def late_days(self, moment: datetime) -> int:
        """Days begun since the deadline. A day ends when the course's clocks next show its time."""
        if self.due_at is None or moment <= self.due_at:
            return 0
        due_at = self.due_at.astimezone(UTC)
        days = max(1, (moment - self.due_at).days - 1)
        while moment > _end_of_day(due_at, self.zone, days):
            days += 1
        return days

    def penalty(self, late_days: int) -> float:
        """In per cent of the score."""
        return min(round(late_days * self.penalty_per_day, 6), self.penalty_cap)


def terms_of(assignment: Assignment, group: GroupDeadline | None = None) -> Terms:
    """The class's or a group's. `personal` looks up a student's own."""
    due_at, closes_at = group.dates_on(assignment) if group else class_dates(assignment)
    return Terms(
        due_at=due_at,
        closes_at=closes_at,
        attempt_limit=assignment.attempt_limit,
        zone=assignment.course.zone,
        penalty_per_day=assignment.late_penalty_per_day,
        penalty_cap=assignment.late_penalty_cap,
        group_deadline=group is not None,
    )


def _greatest(bounds: list[Bound | None]) -> Bound | None:
    """None is no bound at all."""
    return None if None in bounds else max(each for each in bounds if each is not None)


@lru_cache(maxsize=4096)
def _end_of_day(due_at: datetime, zone: ZoneInfo, day: int) -> datetime:
    """A time that a clock change repeats or skips is read in the student's favour."""
    clock = due_at.astimezone(zone) + timedelta(days=day)
    return max(clock.replace(fold=fold).astimezone(UTC) for fold in (0, 1))
