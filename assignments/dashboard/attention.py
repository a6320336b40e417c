"""Who may need help."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import connection
from django.db.models import Exists, F, OuterRef

from assignments.accounts.models import User
from assignments.courses.models import Course, Role
from assignments.courses.ordering import ByName
from assignments.courses.permissions import require_staff
from assignments.dashboard.scope import UNGRADED, enrolled
from assignments.deadlines.models import Override
from assignments.publishing.models import Assignment, tasks_among
from assignments.submissions.models import CREDITED, Credit, Submission

STUCK_ATTEMPTS = 3
STUCK_BELOW = 60
# Looking up scores is what costs. One attempt's rules out most students, and only the rest have
# their others looked up. The ORM cannot ask that of the rows of a grouping.
STUCK = """
SELECT task, person, attempts, latest FROM (
    SELECT s.assignment_id AS task, {person} AS person, count(*) AS attempts,
        max(s.id) AS latest, max(s.current_run_id) AS run, max({whole}) AS whole
    FROM {work}
    WHERE s.assignment_id IN ({tasks}) AND s.current_run_id NOT IN (
        SELECT id FROM assignments_gradingrun WHERE state IN ({states})
    )
    GROUP BY 1, 2 HAVING count(*) >= %s
) AS tried
WHERE CASE WHEN (SELECT score FROM assignments_gradingrun WHERE id = tried.run) < %s THEN (
    SELECT 1 FROM {work}
    WHERE s.assignment_id = tried.task AND {person} = tried.person AND {whole} = tried.whole
        AND (SELECT score FROM assignments_gradingrun WHERE id = s.current_run_id) >= %s
    LIMIT 1
) IS NULL END AND person IN (
    SELECT user_id FROM assignments_enrolment WHERE course_id = %s AND role = %s
)
"""
ALONE = {"person": "s.author_id", "whole": "s.assignment_id", "work": "assignments_submission s"}
IN_LABS = {
    "person": "c.person_id",
    "whole": "c.assignment_id",
    "work": """assignments_submission s JOIN assignments_credit c
        ON c.upload_id = s.lab_upload_id AND s.lab_upload_id IS NOT NULL""",
}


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
    tasks = tasks_among(assignments)
    rows = [
        *_stuck_on(course, [each.pk for each in tasks if not each.part_of_id], ALONE),
        *_stuck_on(course, [each.pk for each in tasks if each.part_of_id], IN_LABS),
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


def _stuck_on(course: Course, tasks: list[int], whose: dict[str, str]) -> list[dict[str, Any]]:
    if not tasks:
        return []
    blanks = {"tasks": ", ".join(["%s"] * len(tasks)), "states": ", ".join(["%s"] * len(UNGRADED))}
    values: list[Any] = [*tasks, *map(str, UNGRADED), STUCK_ATTEMPTS, STUCK_BELOW, STUCK_BELOW]
    names = ("assignment", "person", "attempts", "latest")
    with connection.cursor() as cursor:
        cursor.execute(STUCK.format(**whose, **blanks), (*values, course.pk, Role.STUDENT.value))
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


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
