"""What the staff's pages of a course share."""

from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.comments.awaiting import count_awaiting
from assignments.courses.models import Course
from assignments.courses.permissions import can_manage, can_review, visible_courses
from assignments.lti.models import LtiContext


def reviewed_course(user: User, pk: int) -> Course:
    course = get_object_or_404(visible_courses(user), pk=pk)
    require(can_review(user, course), _("Only the course's staff may."))
    return course


def course_frame(user: User, course: Course, under: str = "") -> dict[str, object]:
    """The context of `courses/frame.html`. A page that is no tab names the one it is `under`."""
    labels = {
        "course-dashboard": _("Overview"),
        "course-scores": _("Scores"),
        "course-submissions": _("Submissions"),
        "course-awaiting": _("Awaiting"),
        "course-tasks": _("Assignments"),
        "course-people": _("People"),
        "course-lti": _("Platform"),
        "course-audit": _("History"),
        "course-settings": _("Settings"),
    }
    is_instructor = can_manage(user, course)
    if not is_instructor:
        del labels["course-settings"]
    if not LtiContext.objects.filter(course=course).exists():
        del labels["course-lti"]
    counts = {"course-awaiting": count_awaiting(course)}
    tabs = [
        {"url": reverse(route, args=[course.pk]), "label": label, "current": route == under}
        | {"count": counts.get(route)}
        for route, label in labels.items()
    ]
    roles = {"is_instructor": is_instructor, "can_manage": is_instructor and not course.archived}
    return {"course": course, "tabs": tabs, **roles}
