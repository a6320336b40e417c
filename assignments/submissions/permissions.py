"""Who may hand work in, and who may see it."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.permissions import STAFF, reviewed_courses, role_in, visible_courses
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import is_set_for
from assignments.submissions.models import Submission


def can_submit(user: User, assignment: Assignment) -> bool:
    """Staff may too, to try an assignment; their uploads stay out of the scores."""
    role = role_in(user, assignment.course)
    is_released = role is not None and assignment.state in ("open", "closed")
    return role in STAFF or (is_released and is_set_for(user, assignment))


def visible_submissions(user: User) -> QuerySet[Submission]:
    """Newest first. The file and the report are fetched only when read."""
    own = Q(
        author=user,
        assignment__course__in=visible_courses(user),
        assignment__published_at__lte=timezone.now(),
    )
    return (
        Submission.objects.filter(own | Q(assignment__course__in=reviewed_courses(user)))
        .select_related("author", "assignment__course", "current_run")
        .defer("content", "current_run__report_json")
    )


def attempts_beside(user: User, submission: Submission) -> QuerySet[Submission]:
    """Its author's uploads to its assignment, itself included."""
    same = {"assignment_id": submission.assignment_id, "author_id": submission.author_id}
    return visible_submissions(user).filter(**same)
