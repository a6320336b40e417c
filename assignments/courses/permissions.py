"""Who may see and do what in a course."""

from django.db.models import Q, QuerySet

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment, Role

STAFF = (Role.INSTRUCTOR, Role.ASSISTANT)


def role_in(user: User, course: Course) -> Role | None:
    role = course.enrolments.filter(user=user).values_list("role", flat=True).first()
    return Role(role) if role else None


def can_manage(user: User, course: Course) -> bool:
    """Enrol people and publish tasks."""
    return role_in(user, course) == Role.INSTRUCTOR


def can_review(user: User, course: Course) -> bool:
    """See the roster, everyone's submissions and scores, and the hidden cases."""
    return role_in(user, course) in STAFF


def visible_courses(user: User) -> QuerySet[Course]:
    return Course.objects.filter(enrolments__user=user)


def reviewed_courses(user: User) -> QuerySet[Course]:
    return Course.objects.filter(enrolments__user=user, enrolments__role__in=STAFF)


def visible_enrolments(user: User) -> QuerySet[Enrolment]:
    visible = Q(user=user) | Q(course__in=reviewed_courses(user))
    return Enrolment.objects.filter(visible).select_related("user", "course")
