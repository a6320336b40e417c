"""An own task holds its solver and hidden formulas, so it exists for the course's staff alone."""

from django.db.models import QuerySet

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses
from assignments.own_tasks.models import OwnTask, Tryout


def visible_own_tasks(user: User) -> QuerySet[OwnTask]:
    found = OwnTask.objects.filter(course__in=reviewed_courses(user))
    return found.select_related("course", "current").defer(
        "current__package_json", "current__report_json"
    )


def visible_tryouts(user: User) -> QuerySet[Tryout]:
    found = Tryout.objects.filter(own_task__course__in=reviewed_courses(user))
    return found.select_related("own_task__course", "assignment", "version", "requested_by").defer(
        "package_json", "version__customisation_json"
    )
