"""Making a contest and changing its rules."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.trail import record
from assignments.grading.seeds import contest_seed
from assignments.publishing.actions import lock_course, require_instructor, with_settings
from assignments.publishing.models import Assignment, AssignmentVersion
from assignments.publishing.versions import add_version, customisation_of
from assignments.publishing.vetting import parsed, vetted
from assignments.wording import translated
from reference.contests.choosing import checked, completed
from reference.contests.rules import PREFIX, TITLE, Contest
from reference.customisation import Customisation
from reference.refusal import Refusal
from worker.contests.vetting import warnings_about

RULES = tuple(Contest.model_fields)


class Saved(NamedTuple):
    contest: Assignment
    warnings: list[str]


def rules_of(version: AssignmentVersion | None) -> Contest:
    """Students may know all of them: the statement tells them."""
    if (rules := customisation_of(version).contest) is None:
        raise ValueError(f"{version} is of no contest.")
    return rules


def create_contest(
    actor: User, course: Course, allowed_imports: Sequence[str] = (), **fields: Any
) -> Saved:
    """`fields` are any of `RULES`, and the settings that `publish_task` takes."""
    require_instructor(actor, course)
    given = {name: fields.pop(name) for name in RULES if name in fields}
    tests = _tests(Customisation(), given, allowed_imports)
    with transaction.atomic():
        lock_course(actor, course)
        taken = set(course.assignments.contests().values_list("task_slug", flat=True))
        slug = next(slug for number in count(1) if (slug := f"{PREFIX}{number}") not in taken)
        blank = course.assignments.create(task_slug=slug, title=TITLE)
        add_version(actor, blank, tests)
        contest = with_settings(blank, **fields)
        contest.save()
        _refuse_twin(contest, tests)
        template = gettext_noop("Added the contest “%(title)s”.")
        record(actor, course, "contests.add", template, title=contest)
    return Saved(contest, _warnings(contest))


def change_rules(
    actor: User, contest: Assignment, allowed_imports: Sequence[str] | None = None, **given: Any
) -> Saved:
    """What is left out stays. Uploads keep their scores until they are regraded."""
    require_instructor(actor, contest.course)
    with transaction.atomic():
        stored = Assignment.objects.select_for_update().get(pk=contest.pk)
        before = customisation_of(stored.current_version)
        imports = before.allowed_imports if allowed_imports is None else allowed_imports
        if (tests := _tests(before, given, imports)) != before:
            number = add_version(actor, stored, tests).number
            template = gettext_noop("Changed the rules of “%(title)s”, making version %(number)s.")
            record(actor, stored.course, "contests.rules", template, title=stored, number=number)
    return Saved(stored, _warnings(stored))


def _tests(
    before: Customisation, given: Mapping[str, Any], imports: Sequence[str]
) -> Customisation:
    try:
        rules = checked(parsed(Contest, completed(given, before.contest)))
    except Refusal as refusal:
        raise ValidationError(
            {refusal.field or NON_FIELD_ERRORS: translated(refusal.text)}
        ) from None
    changes = {"contest": rules, "allowed_imports": sorted(set(imports))}
    tests = parsed(Customisation, dict(before) | changes)
    vetted(PREFIX, tests)
    return tests


def _refuse_twin(contest: Assignment, tests: Customisation) -> None:
    """A request that is sent twice must not give the class two contests."""
    others = contest.course.assignments.contests().exclude(pk=contest.pk)
    for other in others.filter(title=contest.title, due_at=contest.due_at):
        if customisation_of(other.current_version) == tests:
            refusal = _("The course already has a contest with this title, deadline and rules.")
            raise ValidationError({"title": refusal})


def _warnings(contest: Assignment) -> list[str]:
    """It runs the baselines, so it comes after the transaction."""
    found = warnings_about(rules_of(contest.current_version), contest_seed(contest))
    return [translated(text) for text in found]
