"""A course in a few numbers."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import require_staff
from assignments.dashboard.scope import class_work, enrolled
from assignments.submissions.models import Credit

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
    since = timezone.now() - RECENT
    recent = class_work(course, assignments).filter(submitted_at__gte=since)
    per_student = dict(recent.values_list("author").annotate(n=Count("*")))
    in_labs = Credit.objects.filter(
        assignment__in=[each for each in assignments if each.is_lab],
        person__in=enrolled(course).values("user"),
        upload__submitted_at__gte=since,
    ).order_by()
    return Headline(
        students=enrolled(course).count(),
        active_students=len({*per_student, *in_labs.values_list("person", flat=True).distinct()}),
        recent_submissions=sum(per_student.values()),
        assignments=len(assignments),
        open_assignments=sum(assignment.state == "open" for assignment in assignments),
    )
