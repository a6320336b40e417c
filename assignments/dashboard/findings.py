"""The mistakes that most students have yet to fix."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import QuerySet

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import require_staff
from assignments.dashboard.scope import latest_graded
from assignments.grading.models import EFFECT, GradingRun
from assignments.publishing.models import Assignment, tasks_among
from assignments.wording import translated
from worker.report import Report
from worker.showing.causes import causes_of, in_general

SHOWN = 6
# The ORM cannot join to the rows of a grouping.
BY_FINDINGS = """
SELECT s.assignment_id, r.finding_codes, count(*), max(r.id)
FROM ({latest}) AS latest
JOIN assignments_submission s ON s.id = latest."last"
JOIN assignments_gradingrun r ON r.id = s.current_run_id
GROUP BY 1, 2 ORDER BY 4
"""


@dataclass(frozen=True)
class CommonFinding:
    assignment: Assignment
    code: str
    students: int
    example: str
    """As one student's report words it, in the reader's language."""
    example_submission_id: int


def commonest_findings(
    viewer: User, course: Course, assignments: Sequence[Assignment]
) -> list[CommonFinding]:
    """In each student's last graded attempt, so that a mistake once fixed is not counted."""
    require_staff(viewer, course)
    assignments = tasks_among(assignments)
    groups = chain.from_iterable(map(_by_findings, latest_graded(course, assignments)))
    students: Counter[tuple[int, str]] = Counter()
    example_run = {}
    for assignment_id, codes, count, run_id in groups:
        for code in (each for each in codes.split() if not each.startswith(EFFECT)):
            students[assignment_id, code] += count
            example_run[assignment_id, code] = run_id
    top = sorted(students, key=lambda key: (-students[key], key))[:SHOWN]
    runs = GradingRun.objects.in_bulk([example_run[key] for key in top])
    by_id = {assignment.pk: assignment for assignment in assignments}
    return [
        _with_example(by_id[pk], code, students[pk, code], runs[example_run[pk, code]])
        for pk, code in top
    ]


def _by_findings(latest: QuerySet[Any, Any]) -> list[tuple[int, str, int, int]]:
    """For each assignment and list of codes: how many students have it, and the newest run."""
    try:
        query, values = latest.values("last").query.sql_with_params()
    except EmptyResultSet:
        return []
    with connection.cursor() as cursor:
        cursor.execute(BY_FINDINGS.format(latest=query), values)
        return list(cursor.fetchall())


def _with_example(
    assignment: Assignment, code: str, students: int, run: GradingRun
) -> CommonFinding:
    findings = Report.model_validate_json(run.report_json).findings
    text = next(in_general(cause) for cause, _ in causes_of(findings) if cause.code == code)
    example = translated(text, assignment.task_slug)
    return CommonFinding(assignment, code, students, example, run.submission_id)
