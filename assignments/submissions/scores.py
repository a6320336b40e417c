"""Where each student stands. The best attempt counts."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Count, Max, Q, QuerySet

from assignments import permissions
from assignments.grading.models import UNFINISHED
from assignments.models import Assignment, Course, Role, RunState, Submission, User


@dataclass(frozen=True)
class Standing:
    """One person on one assignment. An upload lost to a fault of ours is not an attempt."""

    score: float | None = None
    attempts: int = 0
    pending: int = 0
    latest_submission_id: int | None = None


@dataclass(frozen=True)
class ScoreRow:
    student: User
    standings: tuple[Standing, ...]
    """In the order of the table's assignments."""


@dataclass(frozen=True)
class ScoreTable:
    assignments: Sequence[Assignment]
    rows: Sequence[ScoreRow]


def course_scores(viewer: User, course: Course) -> ScoreTable:
    """Every student against every assignment, for the course's staff."""
    return _table(viewer, course, list(course.assignments.all()))


def assignment_scores(viewer: User, assignment: Assignment) -> list[tuple[User, Standing]]:
    """Every student on one assignment, for the course's staff."""
    table = _table(viewer, assignment.course, [assignment])
    return [(row.student, row.standings[0]) for row in table.rows]


def own_standings(user: User) -> dict[int, Standing]:
    """By assignment id, for the assignments that `user` has submitted to."""
    standings = _standings(Submission.objects.filter(author=user))
    return {assignment_id: standing for (_, assignment_id), standing in standings.items()}


def _table(viewer: User, course: Course, assignments: list[Assignment]) -> ScoreTable:
    permissions.require(
        permissions.can_review(viewer, course), "Only the course's staff may see its scores."
    )
    standings = _standings(Submission.objects.filter(assignment__in=assignments))
    students = User.objects.filter(enrolments__course=course, enrolments__role=Role.STUDENT)
    unstarted = Standing()
    rows = [
        ScoreRow(student, tuple(standings.get((student.pk, a.pk), unstarted) for a in assignments))
        for student in students.order_by("full_name", "email")
    ]
    return ScoreTable(assignments, rows)


def _standings(submissions: QuerySet[Submission]) -> dict[tuple[int, int], Standing]:
    groups = submissions.values_list("author", "assignment").annotate(
        score=Max("current_run__score"),
        attempts=Count("id", filter=~Q(current_run__state=RunState.FAILED)),
        pending=Count("id", filter=Q(current_run__state__in=UNFINISHED)),
        latest=Max("id"),
    )
    return {(author, assignment): Standing(*rest) for author, assignment, *rest in groups}
