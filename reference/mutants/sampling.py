"""Draws a task's mutants evenly from its right solutions and the kinds of slip."""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from reference.examples import Example
from reference.mutants.editing import edited, meaning
from reference.mutants.slips import Kind, Slip, slips_in


@dataclass(frozen=True)
class Mutant:
    id: str
    """The same in every sample, for as long as its example stays as it is."""
    example: str
    kind: Kind
    line: int
    slip: str
    """The code before and after."""
    source: str


def mutants_of(
    parents: Sequence[Example], functions: Collection[str], *, seed: int = 0, only: str = ""
) -> Iterator[Mutant]:
    """Every mutant whose id holds `only`, in an order whose every beginning is an even sample."""
    seen = {meaning(parent.source) for parent in parents}
    for name, parent, slip in _shuffled(parents, functions, seed, only):
        source = edited(parent.source, slip)
        if (key := meaning(source)) not in seen:
            seen.add(key)
            description = _describe(parent.source, source, slip)
            yield Mutant(name, parent.name, slip.kind, slip.old.lineno, description, source)


def _shuffled(
    parents: Sequence[Example], functions: Collection[str], seed: int, only: str
) -> Iterator[tuple[str, Example, Slip]]:
    """Takes one from each pile in turn. There is a pile for each parent and kind."""
    piles = defaultdict(list)
    kinds = list(Kind)
    for place, parent in enumerate(sorted(parents, key=lambda each: _digest(seed, each.name))):
        for slip in slips_in(parent.source, functions):
            if only in (name := _name(parent, slip)):
                # Neighbouring piles differ in both, so that a part of a round is even too.
                kind = kinds.index(slip.kind)
                piles[(place - kind) % len(parents), kind].append((name, parent, slip))
    # Each task begins with other kinds, so that a few mutants of every task are even as well.
    keys = sorted(piles, key=lambda key: (key[0], _digest(seed, sorted(functions), key[1])))
    ordered = (sorted(piles[key], key=lambda each: _digest(seed, each[0])) for key in keys)
    for turn in zip_longest(*ordered):
        yield from filter(None, turn)


def _name(parent: Example, slip: Slip) -> str:
    old = slip.old
    mark = _digest(old.col_offset, old.end_lineno, old.end_col_offset, ast.unparse(slip.new))
    return f"{parent.name}/{slip.kind}/{old.lineno}-{mark[:6]}"


def _describe(before: str, after: str, slip: Slip) -> str:
    old = slip.old
    span = slice(old.lineno - 1, old.end_lineno)
    return " -> ".join(" ".join(" ".join(s.split("\n")[span]).split()) for s in (before, after))


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
