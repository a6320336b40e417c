"""One page of the students' scores and totals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment
from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing, course_scores
from assignments.totals.counting import Scheme, Total
from assignments.totals.reading import scheme_of


@dataclass(frozen=True)
class GridRow:
    enrolment: Enrolment
    cells: Sequence[tuple[Assignment, Standing]]
    total: Total


@dataclass(frozen=True)
class Grid:
    scheme: Scheme
    rows: Sequence[GridRow]


def grid_of(viewer: User, course: Course, page: Iterable[Enrolment]) -> Grid:
    """Reads the submissions of the page's students only."""
    enrolments = list(page)
    table = course_scores(viewer, course, students=[each.user for each in enrolments])
    scheme, rows = scheme_of(course, table.assignments), []
    for enrolment, row in zip(enrolments, table.rows, strict=True):
        cells = list(zip(table.assignments, row.standings, strict=True))
        total = scheme.total({assignment.pk: standing for assignment, standing in cells})
        rows.append(GridRow(enrolment, cells, total))
    return Grid(scheme, rows)
