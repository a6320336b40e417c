"""Making a lab: an instructor's own, a ready-made one, or a copy."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import require_staff
from assignments.courses.trail import record
from assignments.labs.locking import locked
from assignments.labs.models import Lab, Part
from assignments.labs.parts import (
    MAX_PARTS,
    NewPart,
    parts_of,
    prepared,
    store_parts,
    too_many_parts,
)
from assignments.labs.team_rules import TEAM_RULES, check_team_size
from assignments.labs.vetting import read_variants
from assignments.publishing.actions import (
    lock_course,
    require_instructor,
    shared_terms,
    with_settings,
)
from assignments.publishing.models import Assignment
from assignments.publishing.versions import customisation_of
from assignments.publishing.vetting import LimitsTooLow
from reference.customisation import Customisation
from reference.labs.ready import ReadyPart, ready_lab, ready_labs
from reference.labs.variants import Variants


class Created(NamedTuple):
    lab: Lab
    warnings: list[str]


def create_lab(
    actor: User,
    course: Course,
    title: str = "",
    *,
    variants: Any = None,
    parts: Sequence[Mapping[str, Any]] = (),
    raise_limits: bool = False,
    **settings: Any,
) -> Created:
    """All or nothing. Unless `published_at` is given, it opens now, or is a draft with no parts."""
    require_instructor(actor, course)
    teams = _team_rules(settings)
    assignment = _unsaved(course, title, **({} if parts else {"published_at": None}) | settings)
    if len(parts) > MAX_PARTS:
        raise too_many_parts()
    read = read_variants(variants)
    new = [
        _prepared(n, course, read, given, raise_limits) for n, given in enumerate(parts, start=1)
    ]
    lab = _add(actor, assignment, read, new, teams)
    return Created(lab, [warning for each in new for warning in each.warnings])


def publish_ready_lab(
    actor: User, course: Course, ready: str, title: str = "", **settings: Any
) -> Lab:
    """It opens now, unless `published_at` says otherwise. Our own tests have vetted it."""
    require_instructor(actor, course)
    try:
        shipped = ready_lab(ready)
    except LookupError as error:
        known = ", ".join(each.slug for each in ready_labs())
        refusal = _("There is no such ready-made lab. There are: %(known)s.") % {"known": known}
        raise ValidationError({"ready": refusal}) from error
    statements = {code: shipped.statement.say(code) for code in ("en", "ru", "uk")}
    settings["statements"] = statements | settings.get("statements", {})
    teams = _team_rules(settings)
    assignment = _unsaved(course, title.strip() or shipped.title.en, **settings)
    parts = [_ready(part) for part in shipped.parts]
    return _add(actor, assignment, shipped.variants, parts, teams)


@transaction.atomic
def copy_lab(
    actor: User,
    lab: Lab,
    course: Course,
    *,
    position: int | None = None,
    resit_of: Assignment | None = None,
    **settings: Any,
) -> Lab:
    """Its definition and its tasks' current tests, which need no vetting again; nobody's work.

    `settings` replace the title, dates or policy. Dates are not checked against each other unless
    they are given.
    """
    require_staff(actor, lab.assignment.course)
    require_instructor(actor, course)
    lab = locked(lab)
    source = lab.assignment
    teams = {name: getattr(lab, name) for name in TEAM_RULES} | _team_rules(settings)
    kept = {"title": source.title, "statements": source.statements, **shared_terms(source)}
    checked = _unsaved(course, **{"title": source.title, "published_at": None} | settings)
    assignment = Assignment(course=course, **kept | {n: getattr(checked, n) for n in settings})
    assignment.position, assignment.resit_of = position, resit_of
    return _store(actor, assignment, lab.variants, [_copied(part) for part in parts_of(lab)], teams)


def _team_rules(settings: dict[str, Any]) -> dict[str, Any]:
    """Take them out of `settings`, whose rest is the assignment's."""
    given = {name: settings.pop(name) for name in TEAM_RULES if name in settings}
    check_team_size(given.get("team_size", 1))
    return given


def _unsaved(course: Course, title: str, **settings: Any) -> Assignment:
    return with_settings(Assignment(course=course, task_slug=""), title=title, **settings)


def _prepared(
    number: int,
    course: Course,
    variants: Variants | None,
    given: Mapping[str, Any],
    raise_limits: bool,
) -> NewPart:
    try:
        return prepared(course, variants, given, raise_limits=raise_limits)
    except ValidationError as error:
        values = {"number": number, "reason": " ".join(error.messages)}
        reason = _("Part %(number)s: %(reason)s") % values
        if isinstance(error, LimitsTooLow):
            raise LimitsTooLow("parts", reason, error.offer) from error
        raise ValidationError({"parts": reason}) from error


def _ready(ready: ReadyPart) -> NewPart:
    part = Part(
        kind=ready.kind,
        title=ready.title.en,
        points=ready.points,
        question_json=ready.question.model_dump_json() if ready.question else "",
        rubric=[{"title": line.title.en, "points": line.points} for line in ready.rubric],
        takes_file=ready.takes_file,
    )
    return NewPart(part, ready.task, ready.tests if ready.task else Customisation())


def _copied(part: Part) -> NewPart:
    kept = ("kind", "title", "instructions", "points", "question_json", "rubric", "takes_file")
    copy = Part(**{name: getattr(part, name) for name in kept})
    if (task := part.task) is None:
        return NewPart(copy)
    return NewPart(copy, task.task_slug, customisation_of(task.current_version), task.statements)


@transaction.atomic
def _add(
    actor: User,
    assignment: Assignment,
    variants: Variants | None,
    parts: Sequence[NewPart],
    teams: Mapping[str, Any],
) -> Lab:
    """A title is taken once, so that a double click does not publish two."""
    lock_course(actor, assignment.course)
    if assignment.course.assignments.filter(task_slug="", title=assignment.title).exists():
        raise ValidationError({"title": _("The course already has a lab with this title.")})
    return _store(actor, assignment, variants, parts, teams)


def _store(
    actor: User,
    assignment: Assignment,
    variants: Variants | None,
    parts: Sequence[NewPart],
    teams: Mapping[str, Any],
) -> Lab:
    assignment.save()
    stored = variants.model_dump_json(exclude_defaults=True) if variants else ""
    lab = Lab.objects.create(assignment=assignment, variants_json=stored, **teams)
    store_parts(actor, lab, parts)
    template = gettext_noop("Added the lab “%(lab)s”.")
    record(actor, assignment.course, "labs.add", template, lab=assignment)
    return lab
