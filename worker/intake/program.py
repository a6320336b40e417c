"""A submission's code: as the student wrote it, and as a sandbox runs it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reference.text import Text
from worker.guest.hints import Hints
from worker.report import LeftOut, Location


class Cell(NamedTuple):
    number: int
    """Its place in the notebook, from 1, counting text cells too."""
    first_line: int
    last_line: int
    execution_count: int | None


class DataFile(NamedTuple):
    size: int
    read: Callable[[], bytes]
    """Nothing is unpacked before this is called. It may raise `Unreadable`."""


class Change(NamedTuple):
    """One thing that the student must do before the code can be graded."""

    text: Text
    places: tuple[Location, ...] = ()
    sure: bool = False
    """It spoils the result even if nothing is raised."""
    remark: bool = False
    """It asks for nothing, and is told after the list."""


@dataclass(frozen=True)
class Sources:
    files: Mapping[str, str]
    """Python text by path. A notebook's code cells are joined, without magics and shell lines."""
    cells: Mapping[str, tuple[Cell, ...]] = field(default_factory=dict)
    written: Mapping[str, str] = field(default_factory=dict)
    """The text of each file that has magics, line for line as in `files`."""
    unreadable: Mapping[str, Text] = field(default_factory=dict)
    """Files of an archive that looked like code and could not be read, each with the cause."""
    data: Mapping[str, DataFile] = field(default_factory=dict)
    folders: frozenset[str] = frozenset()
    text_cells: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    """By notebook and number, the Markdown and raw cells that hold a `def`."""

    def shown(self, path: str) -> str:
        return self.written.get(path, self.files[path])

    def cell_at(self, path: str, line: int) -> Cell | None:
        cells = self.cells.get(path, ())
        return next((each for each in cells if each.first_line <= line <= each.last_line), None)


@dataclass(frozen=True)
class Program:
    """Source files by relative path; `entry` is imported (not as `__main__`) for each case."""

    files: Mapping[str, str]
    entry: str
    forbidden_imports: tuple[str, ...] = ()
    """Dotted names, submodules included, that the program's own code may not import."""
    left_out: tuple[LeftOut, ...] = ()
    original: Sources | None = None
    """What `files` were cut from. Reports quote it; it never enters a sandbox."""
    data: Mapping[str, bytes] = field(default_factory=dict)
    """Files by relative path, of which each case gets a copy."""
    hints: Hints = field(default_factory=Hints)
    review: Callable[..., Sequence[Change]] = field(default=lambda *_: (), compare=False)
    """What reading the code shows must change. It is asked for only when a run has failed, and may
    be told which of the task's functions the run has called."""
    misfit: Callable[[bool], Text | None] = field(default=lambda _: None, compare=False)
    """All that must change, if the function did not take the grader's call after all. It is told
    whether the call got as far as the student's code."""
