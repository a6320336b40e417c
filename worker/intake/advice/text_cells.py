"""Code that a notebook holds in a Markdown or raw cell."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from reference.task import Signature
from reference.text import say
from worker.intake.advice.fitting.lab import Routine
from worker.intake.program import Cell, Change, Sources

CAUSE = say("The method is in a text cell, and text cells are not run.")
_FENCE = re.compile(r"\s*(```|~~~)")
_CODE = re.compile(r"\s*(def|class|import|from) ")
_MAX_CELLS = 10


def as_code(sources: Sources, wanted: Sequence[Signature]) -> Sources:
    """The sources with such cells as the last code cells, where no code cell has the method."""
    code = "\n".join(sources.files.values())
    if all(re.search(rf"\bdef +{each.name}\b", code) for each in wanted):
        return sources
    files, written, cells = dict(sources.files), dict(sources.written), dict(sources.cells)
    found = [(path, *each) for path, texts in sources.text_cells.items() for each in texts.items()]
    defined = set(re.findall(r"\bdef +(\w+)", code))
    for path, number, text in found[:_MAX_CELLS]:
        if not set(re.findall(r"\bdef +(\w+)", text)) <= defined:
            first = files[path].count("\n") + 2
            cells[path] += (Cell(number, first, first + text.count("\n"), None),)
            files[path] += f"\n{_without_prose(text)}"
            written[path] += f"\n{text}"
    return replace(sources, files=files, written=written, cells=cells)


def _without_prose(text: str) -> str:
    lines = text.split("\n")
    fenced, inside, kept = any(map(_FENCE.match, lines)), False, []
    for line in lines:
        if fence := _FENCE.match(line):
            inside = not inside
        inside = inside or (not fenced and _CODE.match(line) is not None)
        kept.append(line if inside and not fence else "")
    return textwrap.dedent("\n".join(kept))


def changes(sources: Sources, routines: Iterable[Routine]) -> list[Change]:
    cells = ((each.file, sources.cell_at(each.file, each.node.lineno)) for each in routines)
    numbers = {c.number for file, c in cells if c and c.number in sources.text_cells.get(file, ())}
    return [
        Change(
            say(
                "Cell {cell} is a Markdown or raw cell. Change its type to Code, "
                "and delete from it all that is not Python.",
                cell=number,
            )
        )
        for number in sorted(numbers)
    ]
