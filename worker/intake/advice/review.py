"""Reads an upload that cannot be graded as it is, and says at once all that must change."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

from reference.task import Signature
from reference.text import Text, say
from worker.intake.advice import names, signatures, text_cells
from worker.intake.advice.changes import MAX_NAME, joined, listed, with_changes
from worker.intake.advice.faults import faults
from worker.intake.advice.fitting.candidates import candidates
from worker.intake.advice.fitting.lab import Lab, Routine
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.rewriting.edits import adaptation
from worker.intake.advice.rewriting.words import outline
from worker.intake.advice.syntax import syntax_rejection
from worker.intake.locations import locate
from worker.intake.program import Change, Sources
from worker.intake.rejection import Rejection
from worker.report import Finding


class Review:
    """`entry` is the file that selection chose, and `chosen` are its definitions' lines by name.

    `called` are the task's functions that a run of the upload has reached. `failed` says
    that every run raised before it called any of them.
    """

    def __init__(
        self,
        sources: Sources,
        wanted: Sequence[Signature],
        forbidden: Collection[str] = (),
        entry: str | None = None,
        chosen: Mapping[str, int] | None = None,
        taken: Collection[str] = (),
        called: Collection[str] = (),
        failed: bool = False,
    ) -> None:
        self._called, self._failed = called, failed
        self._chosen = chosen or {}
        self._sources = text_cells.as_code(sources, wanted)
        self._wanted, self._forbidden, self._entry = wanted, forbidden, entry
        self._taken = {*taken, *(each.name for each in wanted)}
        self._problems: list[Finding] = []
        self._plans: list[Plan] = []
        self._outlines: list[Change] = []

    def changes(self) -> list[Change]:
        edits = self._edits
        return self._syntax() + edits

    def rejection(self, absent: Signature | None = None) -> Rejection | None:
        """`absent` is a function that the program was found not to have."""
        changes = self.changes()
        if absent and not self._problems:
            self._missing(absent, self._lab.named(absent.name)[-1:])
        if not self._problems:
            return None
        first = self._problems[0]
        head = joined([each.text for each in self._problems], " ")
        return Rejection(first.code, with_changes(head, changes, self._sources), first.location)

    def syntax_rejection(self, file: str, error: SyntaxError) -> Rejection:
        first = syntax_rejection(self._sources, file, error).finding
        edits = self._edits
        broken = self._lab.syntax_faults(file, error.lineno or 1)
        broken += [each for each in self._syntax() if each not in broken]
        rest = [
            each for each in broken if (each.text, each.places) != (first.text, (first.location,))
        ]
        if not rest and not edits:
            return Rejection(first.code, first.text, first.location)
        head = [say("Python cannot read the file."), *(each.text for each in self._problems)]
        text = with_changes(joined(head, " "), broken + edits, self._sources)
        return Rejection(first.code, text, first.location)

    @cached_property
    def _lab(self) -> Lab:
        return Lab(self._sources)

    @cached_property
    def _edits(self) -> list[Change]:
        edits: list[Change] = []
        wrappers: list[Change] = []
        for signature in self._wanted:
            if (plan := self._plan(signature)) is None:
                continue
            self._plans.append(plan)
            self._taken.add(plan.routine.name)
            changes, wrapper = adaptation(self._lab, plan)
            found = text_cells.changes(self._sources, plan.reached)
            found += changes + faults(self._lab, plan, self._forbidden)
            edits += [each for each in found if each not in edits]
            wrappers += wrapper
        return edits + self._outlines + wrappers

    def _syntax(self) -> list[Change]:
        """The faults of the files and cells that the method is in."""
        reached = [each for plan in self._plans for each in plan.reached]
        places = [(each.file, each.node.lineno) for each in reached] or self._lab.unmended
        origins = (self._lab.origin(each.file, n) for each in reached for n in sorted(each.free))
        places = places + [(file, node.lineno) for file, node in filter(None, origins)]
        broken = (each for place in places for each in self._lab.syntax_faults(*place))
        return list({id(each): each for each in broken}.values())

    def _plan(self, signature: Signature) -> Plan | None:
        own = self._definition(signature.name)
        problem = own and signatures.problem(own.node, signature, self._failed)
        if own and not problem:
            return Plan(self._lab, own, signature, self._called)
        unread = self._entry and not own and self._lab.may_be_function(self._entry, signature.name)
        if unread and not self._failed:
            return None
        found = candidates(self._lab, signature, self._taken - {signature.name})
        if own and problem and found[:1] in ([own], []):
            self._note("wrong-signature", problem, own)
            return Plan(self._lab, own, signature)
        if found and (respelt := names.respelt(found[0], signature)):
            self._note("missing-function", respelt, found[0])
            return None
        if found or not self._lab.unmended:
            self._missing(signature, found)
            self._outlines += [] if found else outline(signature)
        return Plan(self._lab, found[0], signature) if found else None

    def _definition(self, name: str) -> Routine | None:
        place = self._entry, self._chosen.get(name)
        found = [each for each in self._lab.named(name) if (each.file, each.node.lineno) == place]
        if not found and self._entry and (each := self._lab.definition(self._entry, name)):
            found.append(each)
        if not found and self._failed:
            found = [each for each in self._lab.named(name) if not each.owner][-1:]
        # Code from a text cell is not in force, however well it fits.
        return found[0] if found and not text_cells.changes(self._sources, found) else None

    def _missing(self, signature: Signature, found: list[Routine]) -> None:
        call = signatures.written(signature)
        texts = [say("The file must define {functions} at its top level.", functions=call)]
        if found:
            in_text = text_cells.changes(self._sources, found)
            texts.append(text_cells.CAUSE if in_text else names.resemblance(found[0], signature))
        if found[1:]:
            text = say(
                "The changes below are for {name}. If you meant another one ({others}), put it in "
                "that place in the wrapper, with the arguments that it takes.",
                name=found[0].name[:MAX_NAME],
                others=listed(each.name for each in found[1:]),
            )
            texts.append(text)
        self._note("missing-function", joined(texts, " "), found[0] if found else None)

    def _note(self, code: str, text: Text, routine: Routine | None) -> None:
        place = routine and locate(self._sources, routine.file, routine.node.lineno)
        self._problems.append(Finding(code=code, text=text, location=place))


def missing_function(
    sources: Sources, signature: Signature, taken: Collection[str] = ()
) -> Rejection:
    """`taken` are the names of the task's other functions, which are no candidates."""
    rejection = Review(sources, [signature], taken=taken).rejection(signature)
    assert rejection is not None
    return rejection
