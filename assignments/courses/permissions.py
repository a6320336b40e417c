"""Who may see and do what in a course."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.models import Course, Enrolment, Role
from assignments.prepared import prepared

STAFF = (Role.INSTRUCTOR, Role.ASSISTANT)


def own_enrolments(user: User) -> QuerySet[Enrolment]:
    """Unlike `user.enrolments`, only those that a signed-in user's password opens."""
    return Enrolment.objects.filter(_own(user))


def opened_by(user: User, path: str = "") -> dict[str, object]:
    """The lookups of `own_enrolments`, for the enrolments at the end of `path`."""
    own: dict[str, object] = {"user": user}
    if user.came_by_launch:
        own |= {"platform_credential": user.credential}
    elif user.is_caller:
        own |= {"credential": user.credential, "locked": False}
    return {path + name: value for name, value in own.items()}


def role_in(user: User, course: Course) -> Role | None:
    return next(map(Role, _roles(course=course, **opened_by(user))), None)


def can_manage(user: User, course: Course) -> bool:
    """Enrol people and publish tasks."""
    return role_in(user, course) == Role.INSTRUCTOR


def can_change(user: User, course: Course) -> bool:
    """Whether a page offers an instructor's forms. An archived course would refuse them."""
    return not course.archived and can_manage(user, course)


def can_review(user: User, course: Course) -> bool:
    """See the roster, everyone's submissions and scores, and the hidden cases."""
    return role_in(user, course) in STAFF


def require_staff(user: User, course: Course) -> None:
    require(can_review(user, course), _("Only the course's staff may."))


def visible_courses(user: User) -> QuerySet[Course]:
    return Course.objects.filter(_own(user, "enrolments__"))


def reviewed_courses(user: User) -> QuerySet[Course]:
    return Course.objects.filter(_own(user, "enrolments__"), enrolments__role__in=STAFF)


def managed_courses(user: User) -> QuerySet[Course]:
    return Course.objects.filter(_own(user, "enrolments__"), enrolments__role=Role.INSTRUCTOR)


def visible_enrolments(user: User) -> QuerySet[Enrolment]:
    visible = _own(user) | Q(course__in=reviewed_courses(user))
    return Enrolment.objects.filter(visible).select_related("user", "course")


def _own(user: User, path: str = "") -> Q:
    return Q(**opened_by(user, path))


@prepared
def _roles(**lookups: object) -> QuerySet[Enrolment, str]:
    return Enrolment.objects.filter(**lookups).order_by().values_list("role", flat=True)
