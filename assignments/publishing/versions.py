"""The task that a version of an assignment stands for."""

from functools import lru_cache

from assignments.publishing.models import Assignment, AssignmentVersion
from reference.catalogue import get_task
from reference.customisation import Customisation, customise
from reference.task import Task


def task_of(assignment: Assignment, version: AssignmentVersion | None) -> Task:
    if version is None:
        return get_task(assignment.task_slug)
    return _customised(assignment.task_slug, version.customisation_json)


@lru_cache(maxsize=128)
def _customised(slug: str, customisation_json: str) -> Task:
    return customise(get_task(slug), Customisation.model_validate_json(customisation_json))


def customisation_of(version: AssignmentVersion | None) -> Customisation:
    """It holds hidden formulas: not for students' eyes."""
    return Customisation.model_validate_json(version.customisation_json if version else "{}")
