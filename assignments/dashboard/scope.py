"""Who may look at a class, and which assignments and submissions a figure covers."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.models import Course, EnrolmentQuerySet, Role
from assignments.courses.permissions import can_review
from assignments.grading.models import RunState
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission

WINDOW = 6
"""The overview covers this many assignments, so its cost does not grow through the term."""


def require_staff(viewer: User, course: Course) -> None:
    require(can_review(viewer, course), _("Only the course's staff may."))


def current_assignments(viewer: User, course: Course) -> list[Assignment]:
    """The released assignments with deadlines nearest to now, then those with no deadline."""
    require_staff(viewer, course)
    now = timezone.now()
    released = list(course.assignments.filter(published_at__lte=now))
    nearest = sorted(released, key=lambda a: abs(a.due_at - now) if a.due_at else timedelta.max)
    return [assignment for assignment in released if assignment in nearest[:WINDOW]]


def enrolled(course: Course) -> EnrolmentQuerySet:
    """To list them, wrap it in `ByName`."""
    return course.enrolments.filter(role=Role.STUDENT).select_related("user")


def class_work(course: Course, assignments: Sequence[Assignment]) -> QuerySet[Submission]:
    """Without the trials of staff, and without the work of those who have left."""
    return Submission.objects.filter(
        assignment__in=assignments, author__in=enrolled(course).values("user")
    ).order_by()


def graded(work: QuerySet[Submission]) -> QuerySet[Submission]:
    """By ruling out the few that are not, which is far cheaper than joining every run."""
    others = [state for state in RunState if state != RunState.DONE]
    ungraded = Submission.objects.filter(current_run__state__in=others)
    # PostgreSQL hashes NOT IN. It would loop for NOT EXISTS if it last saw the queue empty.
    return work.exclude(pk__in=ungraded.values("pk"))


def latest_graded(course: Course, assignments: Sequence[Assignment]) -> QuerySet[Submission]:
    """Each student's last graded attempt at each assignment."""
    later = Submission.objects.filter(
        assignment=OuterRef("assignment"), author=OuterRef("author"), pk__gt=OuterRef("pk")
    )
    # Repeating the assignments keeps the other courses' rows from being read.
    superseded = Exists(graded(later.filter(assignment__in=assignments)))
    return graded(class_work(course, assignments)).filter(~superseded)
