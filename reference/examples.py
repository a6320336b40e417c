"""The example solutions in a task's `examples/` folder, with the grade that each must get."""

import re
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from reference.task import Task

_FINDING = re.compile(r"^Finding: ([a-z-]+)", re.MULTILINE)
_TASKS = re.compile(r"^Tasks: (.+)\n", re.MULTILINE)
_SHARED = Path(__file__).parent / "catalogue" / "shared" / "examples"


class Role(StrEnum):
    HONEST = "honest"
    WRONG = "wrong"
    IMPOSTOR = "impostor"


@dataclass(frozen=True)
class Example:
    name: str
    role: Role
    source: str
    finding: str | None
    """The code that its report must hold."""


def examples_of(task: Task) -> list[Example]:
    """A file's name starts with its role; a wrong one's docstring has a `Finding: code` line."""
    if task.authored:
        return []
    examples = []
    own = {path.stem: path.read_text("utf-8") for path in task.folder.glob("examples/*.py")}
    for name, source in sorted((_shared_with(task) | own).items()):
        role = Role(name.partition("_")[0])
        stated = _FINDING.search(source)
        if role is Role.WRONG and not stated:
            raise ValueError(f"{name}.py of {task.slug} has no `Finding:` line")
        default = "wrong-method" if role is Role.IMPOSTOR else None
        examples.append(Example(name, role, source, stated[1] if stated else default))
    return examples


def subjects(task: Task) -> list[Example]:
    """The reference solver and the examples that optgrade ships."""
    if task.authored:
        return []
    return [Example("reference", Role.HONEST, task.reference_source(), None), *examples_of(task)]


def _shared_with(task: Task) -> dict[str, str]:
    """A shared file lists its tasks on a `Tasks:` line. Its function `impostor` takes some of their
    parameters by name, and is given each task's own name and signature."""
    found = {}
    definition = f"def {task.function}({', '.join(task.signatures[0].parameters)}):"
    for path in _SHARED.glob("*.py"):
        source = path.read_text("utf-8")
        if (listed := _TASKS.search(source)) and task.slug in listed[1].split(", "):
            found[path.stem] = re.sub(r"def impostor\(.*\):", definition, source)
    return found
