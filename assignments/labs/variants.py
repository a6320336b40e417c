"""Changing a lab's variants, for its typed numbers and all its tasks at once."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.labs.dealing import holders, settle
from assignments.labs.locking import locked
from assignments.labs.models import Lab, Part
from assignments.labs.parts import parts_of
from assignments.labs.vetting import read_variants, vet_numbers, vet_task
from assignments.own_tasks import changing
from assignments.publishing.actions import require_instructor
from assignments.publishing.versions import add_version, customisation_of
from assignments.publishing.vetting import changed_meanwhile


def change_variants(actor: User, lab: Lab, given: Any, *, raise_limits: bool = False) -> list[str]:
    """Replace them, or remove them with None, and return the warnings.

    Earlier uploads keep their scores until a regrade.
    """
    require_instructor(actor, lab.assignment.course)
    variants, parts = read_variants(given), parts_of(lab)
    if variants == lab.variants:
        return []
    count = variants.total if variants else 0
    _keep_used(lab, count)
    tests, warnings = {}, []
    for part in parts:
        if part.question:
            vet_numbers(part.question, variants, "variants", str(part))
        if task := part.task:
            wanted = customisation_of(task.current_version).model_copy(
                update={"variants": variants}
            )
            tried = vet_task(task.task_slug, wanted, "variants", raise_limits=raise_limits)
            tests[task.pk] = tried.tests
            warnings += tried.warnings
    with transaction.atomic():
        stored = locked(lab)
        if stored.variants != variants:
            tasks = list(stored.assignment.task_parts.select_for_update(no_key=True))
            if _vetted_on(parts_of(stored)) != _vetted_on(parts):
                raise changed_meanwhile()
            _keep_used(stored, count)
            for task in tasks:
                add_version(actor, task, tests[task.pk])
            warnings += _replace(
                actor, stored, variants.model_dump_json(exclude_defaults=True) if variants else ""
            )
            for task in filter(changing.is_own, tasks):
                changing.settle(actor, task)
            template = gettext_noop("Changed the variants of “%(lab)s”. Their number: %(count)s.")
            course = stored.assignment.course
            record(actor, course, "labs.variants", template, lab=stored.assignment, count=count)
    lab.variants_json = stored.variants_json
    return warnings


def _replace(actor: User, lab: Lab, variants_json: str) -> list[str]:
    """Students keep their numbers. Those whose number is gone are dealt another.

    In a draft that no student has met, the whole class is dealt anew.
    """
    if lab.assignment.published_at or any(each.has_uploads for each in holders(actor, lab)):
        settle(lab)
    count_before = lab.variant_count
    lab.variants_json = variants_json
    lab.save(update_fields=["variants_json"])
    warnings = []
    if moved := lab.student_variants.filter(number__gt=lab.variant_count).delete()[0]:
        warnings.append(_("Students whose variant is gone: %(count)s.") % {"count": moved})
    if lab.variant_count > count_before and lab.student_variants.exists():
        warnings.append(_("Students keep their variants. To hand out the new ones, assign them."))
    if lab.assignment.lab_uploads.exists():
        warnings.append(_("Earlier uploads keep their scores until you regrade the lab."))
    return warnings


def _keep_used(lab: Lab, count: int) -> None:
    highest = lab.assignment.lab_uploads.aggregate(highest=Max("variant"))["highest"] or 0
    if highest > count:
        refusal = _("Work was handed in for variant %(number)s, so there must be at least as many.")
        raise ValidationError({"variants": refusal % {"number": highest}})


def _vetted_on(parts: list[Part]) -> dict[int, tuple[str, int | None]]:
    return {
        part.pk: (part.question_json, part.task.current_version_id if part.task else None)
        for part in parts
    }
