"""Who may see and do what, for pages and API alike.

Look objects up in the `visible_*` querysets, so that what a person may not see does not exist for
them. Use cases check the `can_*` rules themselves and raise `PermissionDenied`.
"""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment, Role
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission

STAFF = (Role.INSTRUCTOR, Role.ASSISTANT)


def require(allowed: bool, refusal: str) -> None:
    if not allowed:
        raise PermissionDenied(refusal)


def role_in(user: User, course: Course) -> Role | None:
    role = course.enrolments.filter(user=user).values_list("role", flat=True).first()
    return Role(role) if role else None


def can_create_course(user: User) -> bool:
    return user.can_create_courses


def can_manage(user: User, course: Course) -> bool:
    """Enrol people and publish tasks."""
    return role_in(user, course) == Role.INSTRUCTOR


def can_review(user: User, course: Course) -> bool:
    """See the roster, everyone's submissions and scores, and the hidden cases."""
    return role_in(user, course) in STAFF


def can_submit(user: User, assignment: Assignment) -> bool:
    """Staff may too, to try an assignment; their uploads stay out of the scores."""
    role = role_in(user, assignment.course)
    return role in STAFF or (role is not None and assignment.state in ("open", "closed"))


def visible_courses(user: User) -> QuerySet[Course]:
    return Course.objects.filter(enrolments__user=user)


def reviewed_courses(user: User) -> QuerySet[Course]:
    return Course.objects.filter(enrolments__user=user, enrolments__role__in=STAFF)


def visible_enrolments(user: User) -> QuerySet[Enrolment]:
    visible = Q(user=user) | Q(course__in=reviewed_courses(user))
    return Enrolment.objects.filter(visible).select_related("user", "course")


def visible_assignments(user: User) -> QuerySet[Assignment]:
    """Drafts and scheduled assignments exist for staff alone."""
    released = Q(course__in=visible_courses(user), published_at__lte=timezone.now())
    visible = released | Q(course__in=reviewed_courses(user))
    return Assignment.objects.filter(visible).select_related("course")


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
