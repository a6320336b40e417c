"""Reading and changing an assignment's tests."""

from collections.abc import Mapping
from math import isclose
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.permissions import require_staff
from assignments.courses.trail import record
from assignments.publishing.actions import require_instructor
from assignments.publishing.models import Assignment, AssignmentVersion
from assignments.publishing.stopping_rules import accepted_rules
from assignments.publishing.versions import add_version, base_task_of, customisation_of
from assignments.publishing.vetting import changed_meanwhile, parsed, vetted
from reference.customisation import Customisation, LimitChanges
from reference.task import Task

WEIGHT_DECIMALS = 2


class Saved(NamedTuple):
    version: AssignmentVersion | None
    """None when nothing changed."""
    warnings: list[str]


def read_tests(viewer: User, assignment: Assignment) -> Customisation:
    require_staff(viewer, assignment.course)
    return customisation_of(assignment.current_version)


def list_versions(viewer: User, assignment: Assignment) -> QuerySet[AssignmentVersion]:
    require_staff(viewer, assignment.course)
    return assignment.versions.select_related("created_by")


def change_tests(actor: User, assignment: Assignment, fields: Mapping[str, Any]) -> Saved:
    """Replace the customisation with `fields`, if the reference solver passes the result."""
    require_instructor(actor, assignment.course)
    wanted = wanted_tests(assignment, fields)
    warnings = vetted(assignment.task_slug, wanted)
    with transaction.atomic():
        stored = Assignment.objects.select_for_update().get(pk=assignment.pk)
        before = customisation_of(stored.current_version)
        if wanted == before:
            return Saved(None, warnings)
        if (wanted.variants, wanted.contest) != (before.variants, before.contest):
            raise changed_meanwhile()
        version = add_version(actor, stored, wanted)
        template = gettext_noop("Changed the tests of “%(title)s”, making version %(number)s.")
        values = {"title": stored, "number": version.number}
        if wanted.stopping_rules != before.stopping_rules:
            template = gettext_noop(
                "Changed the tests of “%(title)s”, making version %(number)s. "
                "Accepted stopping rules: %(rules)s."
            )
            values["rules"] = "; ".join(accepted_rules(wanted))
        record(actor, assignment.course, "publishing.tests", template, **values)
    assignment.current_version = version
    return Saved(version, warnings)


def wanted_tests(assignment: Assignment, fields: Mapping[str, Any]) -> Customisation:
    """Variants, a contest's rules and an own task are set elsewhere, and stay as they are."""
    given, own = parsed(Customisation, fields), customisation_of(assignment.current_version)
    if given.variants not in (None, own.variants):
        raise ValidationError({"variants": _("Variants are set in a lab, for all its parts.")})
    if given.contest not in (None, own.contest):
        refusal = _("The rules of a contest are changed with PATCH contests/{id}/.")
        raise ValidationError({"contest": refusal})
    if given.own_task:
        refusal = _("An own task is changed under own-tasks/, not with an assignment's tests.")
        raise ValidationError({"own_task": refusal})
    kept = {"variants": own.variants, "contest": own.contest, "own_task": own.own_task}
    return _normalised(base_task_of(assignment), given.model_copy(update=kept))


def _normalised(task: Task, given: Customisation) -> Customisation:
    """Without what repeats the catalogue, so that the same tests never make a new version."""
    weights = {
        name: weight
        for name, weight in given.weights.items()
        if not isclose(weight, task.weights.get(name, -1), abs_tol=0.51 * 10**-WEIGHT_DECIMALS)
    }
    limits = {name: value for name, value in given.limits if value != getattr(task.limits, name)}
    lists = ("refused_forms", "stopping_rules", "allowed_imports", "forbidden_imports")
    update: dict[str, Any] = {name: tuple(sorted(set(getattr(given, name)))) for name in lists}
    return given.model_copy(update=update | {"weights": weights, "limits": LimitChanges(**limits)})
