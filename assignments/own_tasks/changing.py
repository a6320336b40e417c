"""Changing the tests of an own task's assignment. They are used once their trial has passed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext_noop
from pydantic import BaseModel

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.grading.models import UNFINISHED
from assignments.own_tasks import jobs
from assignments.own_tasks.checking import refusals
from assignments.own_tasks.models import OwnTask, Tryout
from assignments.publishing.actions import require_instructor
from assignments.publishing.customising import wanted_tests
from assignments.publishing.models import Assignment, AssignmentVersion
from assignments.publishing.versions import add_version, base_task, customisation_of
from assignments.publishing.vetting import changed_meanwhile
from reference.customisation import Customisation, customise, takes_variants
from reference.own_tasks.definition import PREFIX, Package
from worker.tryout.outcome import Outcome


class Change(NamedTuple):
    """Both are None when nothing changed."""

    version: AssignmentVersion | None = None
    tryout: Tryout | None = None


def is_own(assignment: Assignment) -> bool:
    return assignment.task_slug.startswith(PREFIX)


def propose_tests(actor: User, assignment: Assignment, fields: Mapping[str, Any]) -> Change:
    require_instructor(actor, assignment.course)
    wanted = wanted_tests(assignment, fields)
    with transaction.atomic():
        stored = Assignment.objects.select_for_update().get(pk=assignment.pk)
        changes = {name: value for name, value in wanted if name != "own_task"}
        return settle(actor, stored, **changes)


def settle(actor: User, assignment: Assignment, **changes: Any) -> Change:
    """Add `changes` and the lab's variants to what the assignment has or is about to get. The
    caller has locked it."""
    own_tasks = OwnTask.objects.select_for_update(no_key=True)
    own_task = own_tasks.filter(course=assignment.course_id, slug=assignment.task_slug).first()
    if own_task is None:
        raise changed_meanwhile()
    now = customisation_of(assignment.current_version)
    unfinished = assignment.tryouts.filter(state__in=UNFINISHED)
    pending = unfinished.first()
    variants = assignment.part_of.lab.variants if assignment.part_of else None
    wanted = (pending.tests if pending else now).model_copy(update=changes | {"variants": variants})
    if pending and is_same(pending.tests, wanted):
        return Change(tryout=pending)
    unfinished.delete()
    if is_same(now, wanted):
        return Change()
    with refusals():
        task = customise(base_task(assignment.task_slug, wanted), wanted)
    plain = Customisation(own_task=wanted.own_task, variants=variants)
    if wanted == plain and not takes_variants(task, variants):
        # The definition alone has had its trial.
        return Change(version=_put_in_use(actor, assignment, wanted))
    assert wanted.own_task
    package = own_task.latest.package
    if not is_same(package.definition, wanted.own_task):
        package = Package(definition=wanted.own_task)
    tryout = Tryout(
        own_task=own_task,
        package_json=package.model_dump_json(),
        assignment=assignment,
        changes_json=wanted.model_dump_json(exclude_defaults=True, exclude={"own_task"}),
        requested_by=actor,
    )
    template = gettext_noop("Sent new tests of “%(title)s” to their trial.")
    record(actor, assignment.course, "own_tasks.try", template, title=assignment)
    return Change(tryout=jobs.enqueue(tryout))


@transaction.atomic
def finish(tryout: Tryout, outcome: Outcome) -> None:
    """Store a step. With the last, tests that have passed become the assignment's."""
    locked = Assignment.objects.select_for_update().filter(pk=tryout.assignment_id or 0)
    assignment = locked.first() if outcome.passed else None
    if jobs.store(tryout, outcome) and assignment and not assignment.course.archived:
        version = _put_in_use(tryout.requested_by, assignment, tryout.tests)
        Tryout.objects.filter(pk=tryout.pk).update(version=version)


def is_same(first: BaseModel | None, second: BaseModel) -> bool:
    """Unlike `==`, it tells a parameter of 1 from one of 1.0."""
    return first is not None and first.model_dump_json() == second.model_dump_json()


def _put_in_use(actor: User, assignment: Assignment, tests: Customisation) -> AssignmentVersion:
    before = customisation_of(assignment.current_version).own_task
    if before and tests.own_task and assignment.title == before.title:
        assignment.title = tests.own_task.title
        assignment.save(update_fields=["title"])
    version = add_version(actor, assignment, tests)
    template = gettext_noop("Changed the tests of “%(title)s”, making version %(number)s.")
    values = {"title": assignment, "number": version.number}
    record(actor, assignment.course, "publishing.tests", template, **values)
    return version
