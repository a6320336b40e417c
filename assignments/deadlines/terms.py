"""What an assignment's deadline and limits come to for one student."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from assignments.publishing.models import Assignment


@dataclass(frozen=True)
class Terms:
    due_at: datetime | None
    closes_at: datetime | None
    attempt_limit: int | None
    extended: bool
    zone: ZoneInfo
    penalty_per_day: float
    penalty_cap: float

    def late_days(self, moment: datetime) -> int:
        """Days begun since the deadline. A day ends when the course's clocks next show its time."""
        if self.due_at is None or moment <= self.due_at:
            return 0
        due = self.due_at.astimezone(self.zone)
        days = max(1, (moment - self.due_at).days - 1)
        while moment > _latest_reading(due + timedelta(days=days)):
            days += 1
        return days

    def penalty(self, late_days: int) -> float:
        """In per cent of the score."""
        return min(round(late_days * self.penalty_per_day, 6), self.penalty_cap)


def terms_of(
    assignment: Assignment, extended_to: datetime | None = None, extra_attempts: int = 0
) -> Terms:
    """An extension only ever helps, even if the class's deadline is later moved past it."""
    limit = assignment.attempt_limit
    due_at = _later(assignment.due_at, extended_to)
    closes_at = _later(assignment.closes_at, extended_to)
    return Terms(
        due_at=due_at,
        closes_at=closes_at,
        attempt_limit=None if limit is None else limit + extra_attempts,
        extended=(due_at, closes_at) != (assignment.due_at, assignment.closes_at),
        zone=assignment.course.zone,
        penalty_per_day=assignment.late_penalty_per_day,
        penalty_cap=assignment.late_penalty_cap,
    )


def _later(moment: datetime | None, other: datetime | None) -> datetime | None:
    # In UTC, because Python subtracts two times of one zone by their clock faces.
    return None if moment is None else max(moment, other or moment).astimezone(UTC)


def _latest_reading(clock: datetime) -> datetime:
    """A time that a clock change repeats or skips is read in the student's favour."""
    return max(clock.replace(fold=fold).astimezone(UTC) for fold in (0, 1))
