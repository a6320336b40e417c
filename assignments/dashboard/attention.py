"""Who may need help."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, F, Max, OuterRef, Subquery

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.ordering import ByName
from assignments.courses.permissions import require_staff
from assignments.dashboard.scope import enrolled, graded, work_by_person
from assignments.deadlines.models import Override
from assignments.grading.models import GradingRun
from assignments.publishing.models import Assignment
from assignments.submissions.models import CREDITED, Credit, Submission

STUCK_ATTEMPTS = 3
STUCK_BELOW = 60


@dataclass(frozen=True)
class Stuck:
    student: User
    assignment: Assignment
    attempts: int
    latest_submission_id: int
    first_finding: str
    """The code of what the last graded attempt should fix first."""


def stuck(viewer: User, course: Course, assignments: Sequence[Assignment]) -> list[dict[str, Any]]:
    """Students with several graded attempts and no good one, those who tried most first.

    This asks how the code does and not what it earns, so a late penalty makes nobody stuck.
    An override means that the staff have dealt with it.
    """
    require_staff(viewer, course)
    # Given a join, the planner would read every run of every course.
    score = GradingRun.objects.filter(pk=OuterRef("current_run")).order_by().values("score")
    rows = [
        row
        for work in work_by_person(course, assignments)
        for row in graded(work)
        .values("assignment", "person")
        .annotate(attempts=Count("id"), latest=Max("id"))
        .alias(best=Max(Subquery(score)))
        .filter(attempts__gte=STUCK_ATTEMPTS, best__lt=STUCK_BELOW)
    ]
    # Here, and not in the query, which would ask it of every attempt.
    overrides = Override.objects.filter(assignment__in={a.part_of_id or a.pk for a in assignments})
    dealt_with = {
        (task or whole, student)
        for whole, task, student in overrides.values_list(
            "assignment", "assignment__task_parts", "student"
        )
    }
    rows = [row for row in rows if (row["assignment"], row["person"]) not in dealt_with]
    return sorted(rows, key=lambda row: (-row["attempts"], -row["latest"], row["person"]))


def described(page: Sequence[dict[str, Any]]) -> list[Stuck]:
    """The people and findings behind one page of `stuck`."""
    found = (
        Submission.objects.select_related("author", "assignment")
        .defer("content")
        .annotate(codes=F("current_run__finding_codes"))
        .in_bulk([row["latest"] for row in page])
    )
    people = {each.author_id: each.author for each in found.values()}
    people |= User.objects.in_bulk({row["person"] for row in page} - people.keys())
    return [
        Stuck(
            student=people[row["person"]],
            assignment=last.assignment,
            attempts=row["attempts"],
            latest_submission_id=last.pk,
            first_finding=next(iter(last.codes.split()), ""),
        )
        for row, last in ((row, found[row["latest"]]) for row in page)
    ]


def not_started(viewer: User, course: Course, assignments: Sequence[Assignment]) -> ByName:
    """Students with neither a submission nor an override on any of `assignments`."""
    require_staff(viewer, course)
    if not assignments:
        return ByName(enrolled(course).none())
    work = Submission.objects.filter(assignment__in=assignments, author=OuterRef("user"))
    overrides = Override.objects.filter(assignment__in=assignments, student=OuterRef("user"))
    credits = Credit.objects.filter(assignment__in=assignments, person=OuterRef("user"))
    idle = enrolled(course).filter(~Exists(work), ~Exists(credits), ~Exists(overrides))
    if tasks := [each for each in assignments if each.part_of_id]:
        shared = Submission.objects.filter(assignment__in=tasks, **{CREDITED: OuterRef("user")})
        idle = idle.filter(~Exists(shared))
    wholes = [each.part_of or each for each in assignments]
    if all(each.only_chosen for each in wholes):
        idle = idle.filter(user__in=User.objects.filter(resits__in=wholes))
    return ByName(idle)
