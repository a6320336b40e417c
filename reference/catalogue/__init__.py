"""The tasks. Each folder here with a `task.py` is one; nothing else lists them."""

import difflib
import importlib
from functools import cache
from pathlib import Path

from reference.task import Task

__all__ = ["UnknownTask", "all_tasks", "get_task", "in_catalogue", "lecture_tasks"]

# Further methods have the positions after it.
LAST_OF_THE_LECTURES = 44


class UnknownTask(LookupError):
    pass


def in_catalogue(slug: str) -> bool:
    return slug in _slugs()


def get_task(slug: str) -> Task:
    if not in_catalogue(slug):
        nearest = difflib.get_close_matches(slug.lower(), _slugs(), n=1)
        advice = f"Did you mean {nearest[0]!r}?" if nearest else "`optgrade tasks` lists them."
        raise UnknownTask(f"There is no task {slug!r}. {advice}")
    task: Task = importlib.import_module(f"{__name__}.{slug.replace('-', '_')}.task").TASK
    return task


def all_tasks() -> list[Task]:
    """The lectures' tasks in the order of the course, then the further methods."""
    return sorted(map(get_task, _slugs()), key=lambda task: task.position)


def lecture_tasks() -> list[Task]:
    """What "the whole course" means."""
    return [task for task in all_tasks() if task.position <= LAST_OF_THE_LECTURES]


@cache
def _slugs() -> tuple[str, ...]:
    found = Path(__file__).parent.glob("*/task.py")
    return tuple(sorted(path.parent.name.replace("_", "-") for path in found))
