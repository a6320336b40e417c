"""Who may look at a class, and which assignments and submissions a figure covers."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments import permissions
from assignments.models import Assignment, Course, Enrolment, Role, RunState, Submission, User

WINDOW = 6
"""The overview covers this many assignments, so its cost does not grow through the term."""


def require_staff(viewer: User, course: Course) -> None:
    permissions.require(permissions.can_review(viewer, course), _("Only the course's staff may."))


def current_assignments(viewer: User, course: Course) -> list[Assignment]:
    """The released assignments with deadlines nearest to now, then those with no deadline."""
    require_staff(viewer, course)
    now = timezone.now()
    released = list(course.assignments.filter(published_at__lte=now))
    nearest = sorted(released, key=lambda a: abs(a.due_at - now) if a.due_at else timedelta.max)
    return [assignment for assignment in released if assignment in nearest[:WINDOW]]


def enrolled(course: Course) -> QuerySet[Enrolment]:
    students = course.enrolments.filter(role=Role.STUDENT).select_related("user")
    return students.order_by("user__full_name", "user__email")


def class_work(course: Course, assignments: Sequence[Assignment]) -> QuerySet[Submission]:
    """Without the trials of staff, and without the work of those who have left."""
    return Submission.objects.filter(
        assignment__in=assignments, author__in=enrolled(course).values("user")
    ).order_by()


def latest_graded(course: Course, assignments: Sequence[Assignment]) -> QuerySet[Submission]:
    """Each student's last graded attempt at each assignment."""
    graded = class_work(course, assignments).filter(current_run__state=RunState.DONE)
    last = graded.values("assignment", "author").annotate(last=Max("id")).values("last")
    return Submission.objects.filter(pk__in=last)
