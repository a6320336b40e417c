"""One page of the students' scores."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment
from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing, course_scores


@dataclass(frozen=True)
class GridRow:
    enrolment: Enrolment
    cells: Sequence[tuple[Assignment, Standing]]


def grid_rows(viewer: User, course: Course, page: Iterable[Enrolment]) -> list[GridRow]:
    """Reads the submissions of the page's students only."""
    enrolments = {enrolment.user_id: enrolment for enrolment in page}
    if not enrolments:
        return []
    table = course_scores(viewer, course, students=[each.user for each in enrolments.values()])
    standings = {row.student.pk: row.standings for row in table.rows}
    return [
        GridRow(enrolment, list(zip(table.assignments, standings[pk], strict=True)))
        for pk, enrolment in enrolments.items()
        if pk in standings
    ]
