"""Whose a notice is."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses, visible_courses
from assignments.notices.models import Notice
from assignments.publishing.permissions import withheld_from


def visible_notices(user: User) -> QuerySet[Notice]:
    """Newest first. A notice goes out of sight with its course, its role or its assignment."""
    is_set = ~Q(assignment__in=withheld_from(user))
    released = Q(assignment=None) | Q(is_set, assignment__published_at__lte=timezone.now())
    as_student = Q(released, for_staff=False, course__in=visible_courses(user))
    return (
        Notice.objects.filter(as_student | Q(course__in=reviewed_courses(user)), recipient=user)
        .select_related("course", "assignment")
        .defer("assignment__statements")
    )


def unread_notices(user: User) -> QuerySet[Notice]:
    return visible_notices(user).filter(read_at=None)
