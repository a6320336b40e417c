"""What the staff's pages of a course share."""

from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from assignments import permissions
from assignments.accounts.models import User
from assignments.courses.models import Course


def reviewed_course(user: User, pk: int) -> Course:
    course = get_object_or_404(permissions.visible_courses(user), pk=pk)
    permissions.require(permissions.can_review(user, course), _("Only the course's staff may."))
    return course


def course_frame(user: User, course: Course, under: str = "") -> dict[str, object]:
    """The context of `pages/course.html`. A page that is no tab names the one it is `under`."""
    labels = {
        "course-dashboard": _("Overview"),
        "course-scores": _("Scores"),
        "course-submissions": _("Submissions"),
        "course-tasks": _("Assignments"),
        "course-people": _("People"),
        "course-audit": _("History"),
        "course-settings": _("Settings"),
    }
    can_manage = permissions.can_manage(user, course)
    if not can_manage:
        del labels["course-settings"]
    tabs = [
        {"url": reverse(route, args=[course.pk]), "label": label, "current": route == under}
        for route, label in labels.items()
    ]
    return {"course": course, "tabs": tabs, "can_manage": can_manage}
