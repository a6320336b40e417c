"""The example solutions in a task's `examples/` folder, with the grade that each must get."""

import re
from dataclasses import dataclass
from enum import StrEnum

from reference.task import Task

_FINDING = re.compile(r"^Finding: ([a-z-]+)", re.MULTILINE)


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
    examples = []
    for path in sorted((task.folder / "examples").glob("*.py")):
        role = Role(path.stem.partition("_")[0])
        source = path.read_text(encoding="utf-8")
        stated = _FINDING.search(source)
        if role is Role.WRONG and not stated:
            raise ValueError(f"{path.name} of {task.slug} has no `Finding:` line")
        default = "wrong-method" if role is Role.IMPOSTOR else None
        examples.append(Example(path.stem, role, source, stated[1] if stated else default))
    return examples
