"""Moving a course's dates by whole days, each keeping its time on the course's clock."""

from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils import timezone

from assignments.courses.models import Course
from assignments.deadlines.dates import Dates, closes_early
from assignments.deadlines.models import Extension, GroupDeadline
from assignments.publishing.dates import DATES, check_year, days_on
from assignments.publishing.models import Assignment

BATCH = 500


@dataclass(frozen=True)
class Moved:
    """One date: the class's, a group's, or one student's extension."""

    assignment: Assignment
    field: str
    before: datetime
    after: datetime
    group: str | None = None
    student_id: int | None = None


def shift_dates(
    course: Course, days: int, since: datetime | None = None, *, save: bool = True
) -> list[Moved]:
    """Move openings, deadlines, closings, groups' dates and extensions: all, or from `since` on.

    With `since`, an opening or an early closing that has already happened stays: students would
    otherwise lose sight of their work, or find a closed assignment open. To save, call it in a
    transaction. It checks no permission and writes no history.
    """
    rows = course.assignments.defer("statements")
    assignments = {
        each.pk: each for each in (rows.select_for_update(no_key=True) if save else rows)
    }
    groups = list(GroupDeadline.objects.filter(assignment__in=assignments))
    extensions = list(Extension.objects.filter(assignment__in=assignments).exclude(due_at=None))
    shift = _Shift(days, since, course.zone)
    wanted = [shift.group(assignments[row.assignment_id], row) for row in groups]
    for assignment in assignments.values():
        shift.assignment(assignment)
    for row, dates in zip(groups, wanted, strict=True):
        _give(assignments[row.assignment_id], row, dates, days)
    extended = [row for row in extensions if shift.extension(assignments[row.assignment_id], row)]
    if save:
        Assignment.objects.bulk_update(assignments.values(), DATES, BATCH)
        GroupDeadline.objects.bulk_update(groups, ["days", *Dates._fields], BATCH)
        Extension.objects.bulk_update(extended, ["due_at"], BATCH)
    place = {pk: at for at, pk in enumerate(assignments)}
    return sorted(shift.moved, key=lambda m: (place[m.assignment.pk], m.group or ""))


class _Shift:
    def __init__(self, days: int, since: datetime | None, zone: ZoneInfo) -> None:
        self._days, self._since, self._zone = days, since, zone
        self.moved: list[Moved] = []

    def assignment(self, assignment: Assignment) -> None:
        after = [self._move(assignment, name, getattr(assignment, name)) for name in DATES]
        assignment.published_at, assignment.due_at, assignment.closes_at = after

    def group(self, assignment: Assignment, row: GroupDeadline) -> Dates:
        before = row.dates_on(assignment)._asdict()
        return Dates(*(self._move(assignment, *each, group=row.group) for each in before.items()))

    def extension(self, assignment: Assignment, row: Extension) -> bool:
        before = row.due_at
        row.due_at = self._move(assignment, "due_at", before, student_id=row.student_id)
        return row.due_at != before

    def _move(
        self,
        assignment: Assignment,
        field: str,
        moment: datetime | None,
        group: str | None = None,
        student_id: int | None = None,
    ) -> datetime | None:
        if moment is None or self._stays(assignment, field, moment):
            return moment
        after = days_on(moment, self._days, self._zone)
        check_year("__all__", after)
        self.moved.append(Moved(assignment, field, moment, after, group, student_id))
        return after

    def _stays(self, assignment: Assignment, field: str, moment: datetime) -> bool:
        if self._since is None:
            return False
        is_event = field == "published_at" or (field == "closes_at" and closes_early(assignment))
        return moment < self._since or (is_event and moment <= timezone.now())


def _give(assignment: Assignment, row: GroupDeadline, wanted: Dates, days: int) -> None:
    """Make the row come to `wanted`, still following the class's dates as far as it can."""
    forms: list[tuple[int | None, datetime | None, datetime | None]] = []
    if row.days is not None:
        forms += [(row.days + more, None, None) for more in (0, days, -days)]
    if row.closes_at is None:
        forms.append((None, wanted.due_at, None))
    elif row.due_at is None:
        forms.append((None, None, wanted.closes_at))
    for form in [*forms, (None, *wanted)]:
        row.days, row.due_at, row.closes_at = form
        if row.dates_on(assignment) == wanted:
            return
