"""The tasks. Each folder here with a `task.py` is one; nothing else lists them."""

import difflib
import importlib
from functools import cache
from pathlib import Path

from reference.task import Task

__all__ = ["UnknownTask", "all_tasks", "get_task"]


class UnknownTask(LookupError):
    pass


def get_task(slug: str) -> Task:
    if slug not in _slugs():
        nearest = difflib.get_close_matches(slug.lower(), _slugs(), n=1)
        advice = f"Did you mean {nearest[0]!r}?" if nearest else "`optgrade tasks` lists them."
        raise UnknownTask(f"There is no task {slug!r}. {advice}")
    task: Task = importlib.import_module(f"{__name__}.{slug.replace('-', '_')}.task").TASK
    return task


def all_tasks() -> list[Task]:
    """Every task, in the order of the course."""
    return sorted(map(get_task, _slugs()), key=lambda task: task.position)


@cache
def _slugs() -> tuple[str, ...]:
    found = Path(__file__).parent.glob("*/task.py")
    return tuple(sorted(path.parent.name.replace("_", "-") for path in found))
