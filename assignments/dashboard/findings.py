"""The mistakes that most students have yet to fix."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from django.db.models import Count, Max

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
    groups = chain.from_iterable(
        latest.values_list("assignment", "current_run__finding_codes")
        .annotate(students=Count("id"), run=Max("current_run"))
        .order_by("run")
        for latest in latest_graded(course, assignments)
    )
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


def _with_example(
    assignment: Assignment, code: str, students: int, run: GradingRun
) -> CommonFinding:
    findings = Report.model_validate_json(run.report_json).findings
    text = next(in_general(cause) for cause, _ in causes_of(findings) if cause.code == code)
    example = translated(text, assignment.task_slug)
    return CommonFinding(assignment, code, students, example, run.submission_id)
