"""Who may see platforms, and a course's link to one."""

from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import can_administer, require
from assignments.courses.models import Course
from assignments.courses.permissions import require_staff, reviewed_courses
from assignments.lti.models import LtiContext, LtiMember


def require_administrator(user: User) -> None:
    require(can_administer(user), _("Only an administrator of the site may."))


def context_of(viewer: User, course: Course) -> LtiContext:
    require_staff(viewer, course)
    if (
        found := LtiContext.objects.select_related("platform", "course")
        .filter(course=course)
        .first()
    ):
        return found
    raise Http404(_("This course is not linked to a platform."))


def reviewed_members(viewer: User) -> QuerySet[LtiMember]:
    found = LtiMember.objects.filter(context__course__in=reviewed_courses(viewer))
    return found.select_related("context__course", "user")
