"""The task that a version of an assignment stands for."""

from functools import lru_cache

from assignments.accounts.models import User
from assignments.publishing.models import Assignment, AssignmentVersion
from reference.catalogue import get_task, in_catalogue
from reference.contests.task import contest_task
from reference.customisation import Customisation, customise, with_variant
from reference.task import Task


def base_task(slug: str, tests: Customisation) -> Task:
    """The task that `tests` change."""
    if tests.contest and not in_catalogue(slug):
        return contest_task(slug, tests.contest)
    return get_task(slug)


def base_task_of(assignment: Assignment) -> Task:
    """For its signatures, starter and statement. Only the catalogue's needs no query."""
    if in_catalogue(assignment.task_slug):
        return get_task(assignment.task_slug)
    # A resit that is still being made has no version of its own.
    source = assignment if assignment.current_version else assignment.resit_of or assignment
    return _base(assignment.task_slug, _json_of(source.current_version))


def task_of(
    assignment: Assignment, version: AssignmentVersion | None, variant: int | None = None
) -> Task:
    """With a `variant` of a lab, its function is a public case."""
    if version is None:
        return get_task(assignment.task_slug)
    if variant is None:
        return _customised(assignment.task_slug, version.customisation_json)
    return _varied(assignment.task_slug, version.customisation_json, variant)


@lru_cache(maxsize=128)
def _base(slug: str, customisation_json: str) -> Task:
    return base_task(slug, Customisation.model_validate_json(customisation_json))


@lru_cache(maxsize=128)
def _customised(slug: str, customisation_json: str) -> Task:
    tests = Customisation.model_validate_json(customisation_json)
    return customise(base_task(slug, tests), tests)


@lru_cache(maxsize=512)
def _varied(slug: str, customisation_json: str, variant: int) -> Task:
    """Built on one task, so that the variants share the reference's runs on its other cases."""
    variants = Customisation.model_validate_json(customisation_json).variants
    return with_variant(_customised(slug, customisation_json), variants, variant)


def add_version(actor: User, assignment: Assignment, tests: Customisation) -> AssignmentVersion:
    """Put new tests in use. The caller has locked the assignment, and writes the history."""
    version = assignment.versions.create(
        number=assignment.versions.count() + 1,
        customisation_json=tests.model_dump_json(exclude_defaults=True),
        created_by=actor,
    )
    assignment.current_version = version
    assignment.save(update_fields=["current_version"])
    return version


def copy_tests(actor: User, source: Assignment, copy: Assignment) -> None:
    """The source's current tests become the first version of a new assignment."""
    if version := source.current_version:
        copy.current_version = copy.versions.create(
            number=1, customisation_json=version.customisation_json, created_by=actor
        )
        copy.save(update_fields=["current_version"])


def customisation_of(version: AssignmentVersion | None) -> Customisation:
    """It holds hidden formulas: not for students' eyes."""
    return Customisation.model_validate_json(_json_of(version))


def _json_of(version: AssignmentVersion | None) -> str:
    return version.customisation_json if version else "{}"
