"""Setting a course's scale, and many assignments' points at once."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.actions import lock_for_management
from assignments.courses.models import Course
from assignments.courses.trail import record
from assignments.publishing.actions import edit_assignment
from assignments.publishing.models import MAX_POINTS
from assignments.totals.bands import as_text, checked
from assignments.totals.models import MAX_DECIMALS, Rounding, Scale
from assignments.totals.reading import scale_of

SETTINGS = ("out_of", "decimals", "rounding", "bands")


@transaction.atomic
def set_scale(actor: User, course: Course, **changes: Any) -> Scale:
    """Change any of `SETTINGS`. Totals are not stored, so they follow at once."""
    if unknown := changes.keys() - SETTINGS:
        raise TypeError(f"Not settings of a scale: {sorted(unknown)}")
    lock_for_management(actor, course)
    scale = scale_of(course)
    changes = _checked(changes)
    changed = {name for name, value in changes.items() if value != getattr(scale, name)}
    for name in changed:
        setattr(scale, name, changes[name])
    if changed:
        scale.save()
        _record(actor, scale, changed)
    return scale


@transaction.atomic
def set_points(actor: User, course: Course, points: Mapping[int, float]) -> None:
    """By assignment id; all or nothing. A refusal's field is the id."""
    lock_for_management(actor, course)
    for assignment in course.assignments.filter(pk__in=points):
        try:
            edit_assignment(actor, assignment, points=points[assignment.pk])
        except ValidationError as error:
            raise ValidationError({str(assignment.pk): error.messages}) from error


def _checked(changes: dict[str, Any]) -> dict[str, Any]:
    if changes.get("out_of") is not None:
        out_of = float(changes["out_of"])
        if not 1 <= out_of <= MAX_POINTS or out_of != round(out_of, 2):
            refusal = _("Give a number from 1 to %(most)s, to two decimals.") % {"most": MAX_POINTS}
            raise ValidationError({"out_of": refusal})
        changes = changes | {"out_of": out_of}
    if changes.get("decimals", 0) not in range(MAX_DECIMALS + 1):
        raise ValidationError({"decimals": _("Give 0, 1 or 2 decimals.")})
    if changes.get("rounding", Rounding.NEAREST) not in Rounding.values:
        raise ValidationError({"rounding": _("There is no such way of rounding.")})
    return changes | {"bands": checked(changes["bands"])} if "bands" in changes else changes


def _record(actor: User, scale: Scale, changed: set[str]) -> None:
    course = scale.course
    if "out_of" in changed:
        template = gettext_noop("Set the course total to be out of %(out_of)s.")
        plain = gettext_noop("Set the course total to be the sum of points.")
        chosen = plain if scale.out_of is None else template
        record(actor, course, "gradebook.scale", chosen, out_of=scale.out_of)
    if changed & {"decimals", "rounding"}:
        template = gettext_noop("Set the total's rounding: “%(rounding)s”. Decimals: %(decimals)s.")
        values = {"rounding": Rounding(scale.rounding), "decimals": scale.decimals}
        record(actor, course, "gradebook.rounding", template, **values)
    if "bands" in changed:
        template = gettext_noop("Set the letters and the per cent at which they start: %(bands)s.")
        removed = gettext_noop("Removed the letters from the course total.")
        with translation.override("en"):
            text = as_text(scale.bands, "; ")
        record(actor, course, "gradebook.bands", template if text else removed, bands=text)
