"""A course in a few numbers."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.dashboard.scope import class_work, enrolled, require_staff

RECENT = timedelta(days=7)


@dataclass(frozen=True)
class Headline:
    students: int
    active_students: int
    recent_submissions: int
    assignments: int
    open_assignments: int


def headline_of(viewer: User, course: Course) -> Headline:
    require_staff(viewer, course)
    assignments = list(course.assignments.marked())
    recent = class_work(course, assignments).filter(submitted_at__gte=timezone.now() - RECENT)
    per_student = list(recent.values("author").annotate(n=Count("*")).values_list("n", flat=True))
    return Headline(
        students=enrolled(course).count(),
        active_students=len(per_student),
        recent_submissions=sum(per_student),
        assignments=len(assignments),
        open_assignments=sum(assignment.state == "open" for assignment in assignments),
    )
