"""The instructor's order of a course's assignments, which lists, scores and exports follow."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.trail import record
from assignments.publishing.actions import lock_course
from assignments.publishing.choosing import chosen_assignments
from assignments.publishing.models import Assignment


@transaction.atomic
def set_order(actor: User, course: Course, assignments: Sequence[int]) -> list[Assignment]:
    """The named ones fill the places that they hold, in the order given. The rest keep theirs."""
    lock_course(actor, course)
    chosen = chosen_assignments(course, assignments)
    if len(chosen) < len(assignments):
        raise ValidationError({"assignments": _("Name each one only once.")})
    before, incoming = list(course.assignments.marked().defer("statements")), iter(chosen)
    after = [next(incoming) if each.pk in assignments else each for each in before]
    for position, assignment in enumerate(after, 1):
        assignment.position = position
    Assignment.objects.bulk_update(after, ["position"])
    if after != before:
        template = gettext_noop("Changed the order of the assignments.")
        record(actor, course, "schedule.order", template)
    return after
