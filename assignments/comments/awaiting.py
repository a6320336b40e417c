"""What awaits a course's staff."""

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.comments.models import Comment, Remark, Thread
from assignments.courses.models import Course, Role
from assignments.courses.permissions import can_review


def awaiting_comments(viewer: User, course: Course) -> QuerySet[Comment]:
    """Oldest first, one for each thread that waits."""
    require(can_review(viewer, course), _("Only the course's staff may."))
    found = _of_present_students(course).select_related("author", "thread__assignment")
    return found.defer("thread__assignment__statements")


def count_awaiting(course: Course) -> int:
    """The number on the course's tab. The caller has checked who is asking."""
    return _of_present_students(course).count()


def settle(thread: Thread) -> None:
    """Mark the comment on which a locked thread now waits, if any."""
    standing = thread.comments.filter(withdrawn_at=None)
    if thread.remark != Remark.OPEN:
        answer = standing.filter(by_staff=True).last()
        standing = standing.filter(pk__gt=answer.pk) if answer else standing
        if thread.cleared_at:
            standing = standing.filter(created_at__gt=thread.cleared_at)
    first = list(standing.values_list("pk", flat=True)[:1])
    thread.comments.filter(awaits_staff=True).update(awaits_staff=False)
    thread.comments.filter(pk__in=first).update(awaits_staff=True)


def _of_present_students(course: Course) -> QuerySet[Comment]:
    present = Exists(course.enrolments.filter(user=OuterRef("author"), role=Role.STUDENT))
    return Comment.objects.filter(present, awaits_staff=True, thread__assignment__course=course)
