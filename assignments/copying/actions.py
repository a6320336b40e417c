"""Copying a course: what its instructors set, and nothing of its students."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.copying.fields import taken_from
from assignments.copying.planning import Plan, Planned, plan_copy, require_copier, to_copy
from assignments.copying.staff import copy_staff, staff_missing
from assignments.courses.actions import create_course, lock_for_management
from assignments.courses.models import Course
from assignments.courses.permissions import managed_courses
from assignments.courses.trail import record
from assignments.labs.actions import copy_lab
from assignments.labs.models import Lab
from assignments.own_tasks.actions import copy_own_tasks
from assignments.publishing.actions import shared_terms
from assignments.publishing.versions import copy_tests
from assignments.totals.models import Scale

ACTION = "course.copy"
COPIED = {
    False: gettext_noop("Copied the course to “%(title)s” (course %(id)s). Days later: %(days)s."),
    True: gettext_noop(
        "Copied the course and its staff to “%(title)s” (course %(id)s). Days later: %(days)s."
    ),
}
# Long enough for a second click, or for a script's retry after its time ran out.
REPEAT_WITHIN = timedelta(minutes=5)


@dataclass(frozen=True)
class Copied:
    course: Course
    plan: Plan
    staff_left_out: list[User]


@transaction.atomic
def copy_course(
    actor: User, course: Course, title: str, with_staff: bool = False, **shift: Any
) -> Copied:
    """All or nothing; `shift` is as `plan_copy` takes it. A repeat gives the same copy."""
    require_copier(actor, course)
    course = lock_for_management(actor, course)
    list(to_copy(course).select_for_update(no_key=True).values_list("pk"))
    plan = plan_copy(actor, course, title, **shift)
    new = _just_made(actor, course, plan, with_staff) or _make(actor, course, plan, with_staff)
    return Copied(new, plan, staff_missing(course, new) if with_staff else [])


def _just_made(actor: User, course: Course, plan: Plan, with_staff: bool) -> Course | None:
    """The same copy, if making it is the last thing in the course's history."""
    last = course.events.first()
    if not last or last.created_at < timezone.now() - REPEAT_WITHIN:
        return None
    asked = (actor.pk, COPIED[with_staff], str(plan.days))
    if (last.actor_id, last.template, last.values.get("days")) != asked:
        return None
    return managed_courses(actor).filter(pk=last.values["id"], title=plan.title).first()


def _make(actor: User, course: Course, plan: Plan, with_staff: bool) -> Course:
    new = create_course(actor, plan.title, course.time_zone)
    template = gettext_noop("Made it as a copy of “%(title)s”. Days later: %(days)s.")
    record(actor, new, "course.copied", template, title=course.title, days=plan.days)
    copy_own_tasks(actor, course, new)
    labs = Lab.objects.filter(assignment__course=course).in_bulk()
    for each in plan.assignments:
        _add(actor, new, each, labs.get(each.source.pk))
    if scale := Scale.objects.filter(course=course).first():
        Scale.objects.create(course=new, **taken_from(scale))
    if with_staff:
        copy_staff(actor, course, new)
    record(actor, course, ACTION, COPIED[with_staff], title=new.title, id=new.pk, days=plan.days)
    return new


def _add(actor: User, course: Course, planned: Planned, lab: Lab | None) -> None:
    copy = planned.copy
    if lab:
        made = copy_lab(actor, lab, course, position=copy.position, **shared_terms(copy))
        course.assignments.filter(pk=made.pk).update(link_name=copy.link_name)
    else:
        copy.course = course
        copy.save()
        copy_tests(actor, planned.source, copy)
