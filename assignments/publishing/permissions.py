"""Who may see an assignment."""

from django.db.models import Q
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses, visible_courses
from assignments.publishing.models import Assignment, AssignmentQuerySet


def visible_assignments(user: User) -> AssignmentQuerySet:
    """Those with a task."""
    return visible_of_any_kind(user).coded()


def visible_marked(user: User) -> AssignmentQuerySet:
    """Those with a deadline and a mark."""
    return visible_of_any_kind(user).marked()


def visible_of_any_kind(user: User) -> AssignmentQuerySet:
    """Drafts and scheduled assignments exist for staff alone."""
    released = Q(course__in=visible_courses(user), published_at__lte=timezone.now())
    visible = released | Q(course__in=reviewed_courses(user))
    return Assignment.objects.filter(visible).select_related("course")
