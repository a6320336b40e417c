"""Who may see an assignment."""

from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses, visible_courses
from assignments.publishing.models import Assignment, AssignmentQuerySet


def visible_assignments(user: User) -> AssignmentQuerySet:
    """Those with a task."""
    return _visible(user).coded()


def visible_marked(user: User) -> AssignmentQuerySet:
    """Those with a deadline and a mark."""
    return _visible(user).marked()


def _visible(user: User) -> AssignmentQuerySet:
    """Drafts and scheduled assignments exist for staff alone."""
    released = Q(course__in=visible_courses(user), published_at__lte=timezone.now())
    withheld = Exists(_for_others(user).filter(pk=Coalesce(OuterRef("part_of"), OuterRef("pk"))))
    visible = (released & ~Q(withheld)) | Q(course__in=reviewed_courses(user))
    return Assignment.objects.filter(visible).select_related("course")


def is_set_for(user: User, assignment: Assignment) -> bool:
    """Everything is, but a resit for other students, and the tasks within one."""
    if not (assignment.only_chosen or assignment.part_of_id):
        return True
    return not _for_others(user).filter(pk=assignment.part_of_id or assignment.pk).exists()


def _for_others(user: User) -> AssignmentQuerySet:
    return Assignment.objects.filter(only_chosen=True).exclude(chosen=user)
