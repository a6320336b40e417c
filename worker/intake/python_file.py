"""An upload as the program that a sandbox runs."""

import ast
import warnings
from collections.abc import Sequence

from reference.task import Signature
from reference.text import say
from worker.execution import Program
from worker.intake.rejection import Rejection
from worker.intake.selection.choice import BrokenSource, Selection
from worker.intake.selection.program import cut_program
from worker.intake.sources import read_files, unreadable_file
from worker.intake.upload import Upload
from worker.locations import locate


def read_program(upload: Upload, signatures: Sequence[Signature]) -> Program:
    sources = read_files(upload)
    spans = {path: [cell[1:] for cell in cells] for path, cells in sources.cells.items()}
    selection = Selection(sources.files, spans, [each.name for each in signatures], _parse)
    if not selection.definers() and (unreadable := unreadable_file(sources)):
        raise unreadable
    whole = Program(sources.files, next(iter(sources.files)), original=sources)
    try:
        return cut_program(whole, selection)
    except BrokenSource as broken:
        raise Rejection(
            "syntax-error",
            say("Python cannot read the file: {problem}.", problem=str(broken.error.msg)[:200]),
            locate(sources, broken.path, broken.error.lineno or 0),
        ) from None
    except (RecursionError, MemoryError, ValueError):
        raise Rejection(
            "syntax-error",
            say("Python cannot read the file: its expressions are nested too deeply."),
        ) from None


def _parse(text: str) -> tuple[ast.Module, str]:
    with warnings.catch_warnings(action="ignore"):
        compile(text, "<upload>", "exec", dont_inherit=True)
        return ast.parse(text), text
