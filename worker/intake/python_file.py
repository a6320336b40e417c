"""An upload as the program that a sandbox runs."""

from collections.abc import Sequence

from reference.task import Signature
from worker.intake.advice import check_signatures, parse_source, syntax_rejection
from worker.intake.program import Program
from worker.intake.selection.choice import BrokenSource, Selection
from worker.intake.selection.program import cut_program
from worker.intake.sources import read_files, unreadable_file
from worker.intake.upload import Upload


def read_program(upload: Upload, signatures: Sequence[Signature]) -> Program:
    sources = read_files(upload)
    spans = {path: [cell[1:] for cell in cells] for path, cells in sources.cells.items()}
    selection = Selection(sources.files, spans, [each.name for each in signatures], parse_source)
    if not selection.definers() and (unreadable := unreadable_file(sources)):
        raise unreadable
    whole = Program(sources.files, next(iter(sources.files)), original=sources)
    try:
        program = cut_program(whole, selection)
    except BrokenSource as broken:
        raise syntax_rejection(sources, broken.path, broken.error) from None
    check_signatures(program, signatures)
    return program
