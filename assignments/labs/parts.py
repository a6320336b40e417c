"""Adding, changing and removing a lab's parts.

Marks follow new points at once. A change that would leave handed-in work or a hand mark without
its meaning is refused.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.courses.trail_values import Title
from assignments.labs.locking import locked
from assignments.labs.models import Kind, Lab, Part
from assignments.labs.part_fields import not_for_this_kind, set_fields
from assignments.labs.vetting import vet_numbers, vet_task
from assignments.publishing.actions import (
    catalogue_task,
    check_worth,
    require_instructor,
    shared_terms,
)
from assignments.publishing.models import MAX_POINTS, Assignment
from assignments.publishing.versions import add_version, base_task
from assignments.publishing.vetting import changed_meanwhile
from reference.customisation import Customisation
from reference.labs.questions import fields
from reference.labs.variants import Variants

MAX_PARTS = 20


@dataclass
class NewPart:
    """A part that needs no more checking, and what its task is to be made from."""

    part: Part
    task_slug: str = ""
    tests: Customisation = field(default_factory=Customisation)
    statements: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def parts_of(lab: Lab) -> list[Part]:
    return list(lab.parts.select_related("task__current_version"))


def prepared(variants: Variants | None, given: Mapping[str, Any], *, raise_limits: bool) -> NewPart:
    """Checked and tried on the variants, which takes seconds."""
    part = Part(kind=given["kind"])
    set_fields(part, given)
    if part.kind != Kind.TASK:
        if given.get("task"):
            raise not_for_this_kind("task")
        if part.question:
            vet_numbers(part.question, variants, "question", "")
        return NewPart(part)
    slug = catalogue_task(given.get("task", "")).slug
    tried = vet_task(slug, Customisation(variants=variants), "task", raise_limits=raise_limits)
    return NewPart(part, slug, tried.tests, warnings=tried.warnings)


def add_part(
    actor: User, lab: Lab, *, position: int | None = None, raise_limits: bool = False, **given: Any
) -> NewPart:
    """Earlier uploads have nothing for it. It goes last, unless `position` says otherwise."""
    require_instructor(actor, lab.assignment.course)
    new = prepared(lab.variants, given, raise_limits=raise_limits)
    with transaction.atomic():
        stored = locked(lab)
        if stored.variants_json != lab.variants_json:
            raise changed_meanwhile()
        store_parts(actor, stored, [new])
        _place(stored, new.part, position)
        _record(
            actor, new.part, "add_part", gettext_noop("Added the part “%(part)s” to “%(lab)s”.")
        )
    return new


def store_parts(actor: User, lab: Lab, parts: Sequence[NewPart]) -> None:
    """In the caller's transaction, with the lab locked."""
    present = parts_of(lab)
    if len(present) + len(parts) > MAX_PARTS:
        raise too_many_parts()
    names = {_name(each) for each in present}
    for position, new in enumerate(parts, start=len(present) + 1):
        new.part.lab, new.part.position = lab, position
        if new.task_slug:
            new.part.task = _new_task(actor, lab.assignment, new)
        _require_new_name(new.part, names)
        names.add(_name(new.part))
        new.part.save()
    _add_up(lab)


def too_many_parts() -> ValidationError:
    return ValidationError(_("A lab may have at most %(most)s parts.") % {"most": MAX_PARTS})


def edit_part(actor: User, part: Part, *, position: int | None = None, **given: Any) -> Part:
    """Its kind and its task stay. A changed question reaches earlier answers by a regrade."""
    lab = part.lab
    require_instructor(actor, lab.assignment.course)
    trial = get_object_or_404(lab.parts, pk=part.pk)
    set_fields(trial, given)
    if trial.question and trial.question != part.question:
        vet_numbers(trial.question, lab.variants, "question", "")
    with transaction.atomic():
        stored = locked(lab)
        if stored.variants_json != lab.variants_json:
            raise changed_meanwhile()
        before, after = (get_object_or_404(stored.parts, pk=part.pk) for _copy in range(2))
        set_fields(after, given)
        _require_new_name(after, {_name(each) for each in parts_of(stored) if each != after})
        _keep_the_work(before, after)
        after.save()
        _place(stored, after, position)
        _add_up(stored)
        _record_changes(actor, before, after)
    return after


def remove_part(actor: User, part: Part) -> None:
    require_instructor(actor, part.lab.assignment.course)
    try:
        with transaction.atomic():
            lab = locked(part.lab)
            stored = get_object_or_404(lab.parts, pk=part.pk)
            template = gettext_noop("Removed the part “%(part)s” from “%(lab)s”.")
            _record(actor, stored, "remove_part", template)
            (stored.task or stored).delete()
            _number(list(lab.parts.all()))
            _add_up(lab)
    except ProtectedError as error:
        refusal = _("A part with work or marks cannot be removed. Give it 0 points instead.")
        raise ValidationError(refusal) from error


def _new_task(actor: User, lab: Assignment, new: NewPart) -> Assignment:
    task = lab.task_parts.create(
        course=lab.course,
        task_slug=new.task_slug,
        title=base_task(new.task_slug, new.tests).title,
        statements=new.statements,
        **shared_terms(lab),
    )
    if new.tests != Customisation():
        add_version(actor, task, new.tests)
    return task


def _name(part: Part) -> tuple[bool, str]:
    return (True, part.task.task_slug) if part.task else (False, part.title)


def _require_new_name(part: Part, taken: set[tuple[bool, str]]) -> None:
    """One file holds all the tasks' functions. It also keeps a double click from adding two."""
    if _name(part) in taken:
        if part.task:
            raise ValidationError({"task": _("The lab already has this task.")})
        raise ValidationError({"title": _("The lab already has a part with this title.")})


def _keep_the_work(before: Part, after: Part) -> None:
    variant, old, new = after.lab.variant(1), before.question, after.question
    if variant and old and new and before.answers.exists():
        asked = [
            (each.kind, [blank.name for blank in fields(each, variant)]) for each in (old, new)
        ]
        if asked[0] != asked[1]:
            refusal = _("Students have answered this question. To ask another, add a new part.")
            raise ValidationError({"question": refusal})
    most = [criterion.points for criterion in after.criteria]
    for given in before.marks.values_list("points", flat=True):
        if len(given) != len(most) or any(a > b for a, b in zip(given, most, strict=True)):
            refusal = _(
                "Marks have been given for this part. Its criteria must stay as many, "
                "and none may be worth less than a student has for it."
            )
            raise ValidationError({"rubric" if after.rubric else "points": refusal})


def _place(lab: Lab, part: Part, position: int | None) -> None:
    if position is not None:
        parts = list(lab.parts.exclude(pk=part.pk))
        parts.insert(min(max(position - 1, 0), len(parts)), part)
        _number(parts)


def _number(parts: list[Part]) -> None:
    for position, part in enumerate(parts, start=1):
        part.position = position
    Part.objects.bulk_update(parts, ["position"])


def _add_up(lab: Lab) -> None:
    parts, assignment = list(lab.parts.all()), lab.assignment
    assignment.points = round(sum(part.points for part in parts), 6)
    if assignment.points > MAX_POINTS:
        refusal = _("A lab may have at most %(most)s points.") % {"most": MAX_POINTS}
        raise ValidationError({"points": refusal})
    check_worth(assignment)
    assignment.save(update_fields=["points"])
    tasks = [Assignment(pk=part.task_id, points=part.points) for part in parts if part.task_id]
    Assignment.objects.bulk_update(tasks, ["points"])


def _record_changes(actor: User, before: Part, after: Part) -> None:
    if before.points != after.points:
        template = gettext_noop(
            "Changed the points of “%(part)s” in “%(lab)s” from %(old)s to %(new)s."
        )
        _record(actor, after, "edit_part", template, old=before.points, new=after.points)
    others = ("position", "title", "instructions", "question_json", "rubric", "takes_file")
    if any(getattr(before, name) != getattr(after, name) for name in others):
        _record(actor, after, "edit_part", gettext_noop("Edited the part “%(part)s” of “%(lab)s”."))


def _record(actor: User, part: Part, action: str, template: str, **values: object) -> None:
    lab = part.lab.assignment
    title = Title(part.title, "") if part.title else part.task
    record(actor, lab.course, f"labs.{action}", template, part=title, lab=lab, **values)
