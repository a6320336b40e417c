"""A submission's sources as the program that a sandbox runs."""

from collections.abc import Iterator
from dataclasses import replace

from reference.text import say
from worker.intake.locations import locate
from worker.intake.program import Program
from worker.intake.selection.choice import Selection
from worker.report import LeftOut, Location

MAX_LEFT_OUT = 50


def cut_program(whole: Program, selection: Selection) -> Program:
    """Raises `BrokenSource` if a needed file or cell is not Python."""
    entry, *others = selection.candidates() or [whole.entry]
    files = selection.cut(entry)
    notes = (*_unreadable(whole), *_left_out(whole, selection, entry, others))[:MAX_LEFT_OUT]
    return replace(whole, files=files, entry=entry, left_out=notes, hints=selection.hints(entry))


def _unreadable(whole: Program) -> Iterator[LeftOut]:
    for path, cause in whole.original.unreadable.items() if whole.original else ():
        yield LeftOut(location=Location(file=path, line=1), last_line=1, text=cause)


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
