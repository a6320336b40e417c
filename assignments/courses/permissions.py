"""Who may see and do what in a course."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.models import Course, Enrolment, Role

STAFF = (Role.INSTRUCTOR, Role.ASSISTANT)


def own_enrolments(user: User) -> QuerySet[Enrolment]:
    """Unlike `user.enrolments`, only those that a signed-in user's password opens."""
    return Enrolment.objects.filter(_own(user))


def in_own_course(user: User, path: str) -> Q:
    """For the rows whose course, at the end of `path`, is among `visible_courses`. It is a join."""
    return _own(user, f"{path}__enrolments__")


def role_in(user: User, course: Course) -> Role | None:
    found = Enrolment.objects.filter(_own(user), course=course.pk).order_by()
    return next(map(Role, found.values_list("role", flat=True)), None)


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
    own = Q((f"{path}user", user))
    if user.came_by_launch:
        own &= Q((f"{path}platform_credential", user.credential))
    elif user.is_caller:
        own &= Q((f"{path}credential", user.credential), (f"{path}locked", False))
    return own
