"""The assignments and students that a request names by their ids."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.courses.models import Course, Enrolment, Role
from assignments.publishing.models import Assignment

T = TypeVar("T")


def chosen_assignments(course: Course, ids: Collection[int]) -> list[Assignment]:
    """Single tasks and labs, each once, in the order given."""
    if not ids:
        raise ValidationError({"assignments": _("Choose at least one assignment.")})
    known = {each.pk: each for each in course.assignments.marked().defer("statements")}
    return _named(known, ids, "assignments", _("The course has no assignment %(id)s."))


def chosen_students(course: Course, ids: Collection[int]) -> list[Enrolment]:
    """`ids` are of people, not of enrolments."""
    if not ids:
        raise ValidationError({"students": _("Choose at least one student.")})
    found = course.enrolments.filter(role=Role.STUDENT, user__in=ids).select_related("user")
    known = {each.user_id: each for each in found}
    return _named(known, ids, "students", _("The course has no student %(id)s."))


def chosen_group(course: Course, group: str) -> list[Enrolment]:
    found = course.enrolments.in_group(group).filter(role=Role.STUDENT)
    if members := list(found.select_related("user")):
        return members
    raise ValidationError({"group": _("The course has no such group.")})


def refusal_about(assignment: Assignment, error: ValidationError) -> ValidationError:
    """The same refusal, saying which of several assignments it is about."""
    named = _("“%(title)s”: %(reason)s")
    return ValidationError(
        {
            field: named % {"title": assignment, "reason": " ".join(ValidationError(all_).messages)}
            for field, all_ in error.update_error_dict({}).items()
        }
    )


def _named(known: Mapping[int, T], ids: Collection[int], field: str, refusal: str) -> list[T]:
    for pk in ids:
        if pk not in known:
            raise ValidationError({field: refusal % {"id": pk}})
    return [known[pk] for pk in dict.fromkeys(ids)]
