"""Who may see an assignment."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses, visible_courses
from assignments.publishing.models import Assignment


def visible_assignments(user: User) -> QuerySet[Assignment]:
    """Drafts and scheduled assignments exist for staff alone."""
    released = Q(course__in=visible_courses(user), published_at__lte=timezone.now())
    visible = released | Q(course__in=reviewed_courses(user))
    return Assignment.objects.filter(visible).select_related("course")
