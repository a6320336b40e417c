"""An upload as the program that a sandbox runs."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache

from reference.task import Signature
from reference.text import Text
from worker.intake.advice import Review, parse_source
from worker.intake.advice.signatures import problem
from worker.intake.data import with_data
from worker.intake.program import Program
from worker.intake.selection.choice import BrokenSource, Selection
from worker.intake.selection.program import cut_program
from worker.intake.sources import read_files, unreadable_file
from worker.intake.upload import Upload


def read_program(
    upload: Upload, signatures: Sequence[Signature], forbidden: Collection[str] = ()
) -> Program:
    sources = read_files(upload)
    spans = {path: [cell[1:] for cell in cells] for path, cells in sources.cells.items()}
    names, arity = [each.name for each in signatures], len(signatures[0].parameters)
    selection = Selection(sources.files, spans, names, parse_source, forbidden, arity)
    if not selection.definers() and (unreadable := unreadable_file(sources)):
        raise unreadable
    entry = next(iter(selection.candidates()), None)
    chosen: dict[str, int] = {}

    @cache
    def review(called: frozenset[str] = frozenset()) -> Review:
        return Review(sources, signatures, forbidden, entry, chosen, called=called)

    if entry is None and (rejection := review().rejection(signatures[0])):
        raise rejection
    whole = Program(sources.files, entry or "", tuple(forbidden), original=sources)
    try:
        program = cut_program(whole, selection)
    except BrokenSource as broken:
        raise review().syntax_rejection(broken.path, broken.error) from None
    nodes = {each: selection.definition(program.entry, each.name) for each in signatures}
    chosen |= {each.name: node.lineno for each, node in nodes.items() if node}
    # A plain definition that fits is the usual case, and needs no second reading.
    if any(node is None or problem(node, each) for each, node in nodes.items()):
        absent = next((each for each in signatures if not selection.provides(each.name)), None)
        if rejection := review().rejection(absent):
            raise rejection

    def misfit(entered: bool) -> Text | None:
        if entered and not any(nodes.values()):
            return None
        found = Review(sources, signatures, forbidden, entry, chosen, failed=True).rejection()
        return found.finding.text if found else None

    return replace(
        with_data(program, sources), review=lambda *called: review(*called).changes(), misfit=misfit
    )
