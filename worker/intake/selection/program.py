"""A submission's sources as the program that a sandbox runs."""

from collections.abc import Iterator

from reference.text import say
from worker.execution import Program
from worker.intake.selection.choice import Selection
from worker.locations import locate
from worker.report import LeftOut

MAX_LEFT_OUT = 50


def cut_program(whole: Program, selection: Selection) -> Program:
    """Raises `BrokenSource` if a needed file or cell is not Python."""
    entry, *others = selection.candidates() or [whole.entry]
    files = selection.cut(entry)
    notes = tuple(_left_out(whole, selection, entry, others))
    return Program(files, entry, left_out=notes, original=whole.original)


def _left_out(
    whole: Program, selection: Selection, entry: str, others: list[str]
) -> Iterator[LeftOut]:
    rival = say("This file defines the function too. The one in {file} was graded.", file=entry)
    unused = say("This code was not run: the method does not need it.")
    spans = [(path, 1, 1, rival) for path in others if path not in selection.files_used()]
    spans += [(path, first, last, unused) for path, first, last in selection.dropped()]
    for path, first, last, text in spans[:MAX_LEFT_OUT]:
        if location := locate(whole, path, first):
            yield LeftOut(location=location, last_line=location.line + last - first, text=text)
