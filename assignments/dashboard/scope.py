"""Who may look at a class, and which assignments and submissions a figure covers."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import F, Max, QuerySet
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course, EnrolmentQuerySet, Role
from assignments.courses.permissions import require_staff
from assignments.grading.models import GradingRun, RunState
from assignments.publishing.models import Assignment, tasks_among
from assignments.submissions.models import CREDITED, Submission

UNGRADED = [state for state in RunState if state != RunState.DONE]
WINDOW = 6
"""The overview covers this many assignments, so its cost does not grow through the term."""


def current_assignments(viewer: User, course: Course) -> list[Assignment]:
    """The released assignments with deadlines nearest to now, then those with no deadline."""
    require_staff(viewer, course)
    now = timezone.now()
    released = list(course.assignments.marked().filter(published_at__lte=now))
    nearest = sorted(released, key=lambda a: abs(a.due_at - now) if a.due_at else timedelta.max)
    return [assignment for assignment in released if assignment in nearest[:WINDOW]]


def enrolled(course: Course) -> EnrolmentQuerySet:
    """To list them, wrap it in `ByName`."""
    return course.enrolments.filter(role=Role.STUDENT).select_related("user")


def class_work(course: Course, assignments: Sequence[Assignment]) -> QuerySet[Submission]:
    """Without the trials of staff, and without the work of those who have left."""
    return Submission.objects.filter(
        assignment__in=tasks_among(assignments), author__in=enrolled(course).values("user")
    ).order_by()


def graded(work: QuerySet[Any]) -> QuerySet[Any]:
    """By ruling out the few that are not, which is far cheaper than joining every run."""
    ungraded = GradingRun.objects.filter(state__in=UNGRADED)
    # PostgreSQL hashes NOT IN. It would loop for NOT EXISTS if it last saw the queue empty.
    return work.exclude(current_run__in=ungraded.values("pk"))


def latest_graded(course: Course, assignments: Sequence[Assignment]) -> list[QuerySet[Any, Any]]:
    """For each `assignment` and student, the id of that `person`'s `last` graded attempt.

    Any labs come in a second query: their join would make single tasks read the rows.
    """
    students = enrolled(course).values("user")
    return [
        graded(_work(tasks, whose))
        .values("assignment", "person")
        # Asked of the groups: a join before the grouping would lose the order of the index.
        .annotate(last=Max("id"), student=Max("person"))
        .filter(student__in=students)
        for tasks, whose in _by_owner(assignments)
    ]


def submitted_to(tasks: Sequence[Assignment]) -> QuerySet[Submission]:
    return Submission.objects.filter(assignment__in=tasks).order_by()


def _by_owner(assignments: Sequence[Assignment]) -> list[tuple[list[Assignment], str]]:
    tasks = tasks_among(assignments)
    alone = [each for each in tasks if not each.part_of_id]
    in_labs = [each for each in tasks if each.part_of_id]
    return [(alone, "author"), (in_labs, CREDITED)] if in_labs else [(alone, "author")]


def _work(tasks: list[Assignment], whose: str) -> QuerySet[Any]:
    """The condition makes a lab's joins inner ones, which may use the index of labs."""
    return submitted_to(tasks).annotate(person=F(whose)).filter(person__isnull=False)
