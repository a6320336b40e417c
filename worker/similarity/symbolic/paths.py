"""Takes the shortest ways to each part of a program, and gathers what is met there."""

import ast
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from reference.task import Signature
from worker.similarity.result import Line
from worker.similarity.symbolic.library import call
from worker.similarity.symbolic.statements import result_of
from worker.similarity.symbolic.symbols import spelt, symbol
from worker.similarity.symbolic.trail import MOST_FORKS, NOWHERE, End, Leg, Site, Trail
from worker.similarity.symbolic.values import (
    LONGEST_NAME,
    Function,
    Library,
    Record,
    Scope,
    Value,
    number,
)

# For a whole program. It bounds the time of a class; a BFGS with a Wolfe search takes about this.
MOST_STEPS = 5_000


class Choice(NamedTuple):
    text: str
    line: Line
    first: bool
    """Met on the shortest way to its place. The rest repeat that choice in later iterations."""


def choices_of(
    trees: Mapping[str, ast.Module], entry: str, signatures: Sequence[Signature]
) -> Iterator[Choice]:
    shortest: dict[tuple[Site, str], int] = {}
    for length, leg in _legs(trees, entry, signatures):
        for site, kind, text in leg.met:
            if site is not NOWHERE:
                first = shortest.setdefault((site, kind), length) == length
                yield Choice(f"{kind} {text[:100]}", (site[0], site[1].lineno), first)


def _legs(
    trees: Mapping[str, ast.Module], entry: str, signatures: Sequence[Signature]
) -> Iterator[tuple[int, Leg]]:
    """Each with the number of tests before it, fewest first."""
    waiting: deque[tuple[Signature, tuple[bool, ...], list[Leg]]]
    waiting = deque((each, (), []) for each in signatures)
    forks: Counter[Site] = Counter()
    steps = MOST_STEPS
    while waiting:
        signature, turns, ahead = waiting.popleft()
        if not ahead:
            if steps <= 0:
                continue
            trail = Trail(turns, steps, forks)
            # The last two are an endless recursion, and a generator that draws on itself.
            with suppress(End, OverflowError, RecursionError, ValueError):
                _follow(_module(trees, entry, trail, {}).member(signature.name), signature, trail)
            steps, ahead = trail.steps, trail.legs
        leg, *rest = ahead
        yield len(turns), leg
        if leg.fork:
            forks[leg.fork] += 1
            if forks[leg.fork] <= MOST_FORKS:
                waiting += [(signature, (*turns, False), rest), (signature, (*turns, True), [])]


def _module(
    trees: Mapping[str, ast.Module], file: str, trail: Trail, loaded: dict[str, Record]
) -> Record:
    def load(dotted: str) -> Value:
        name = dotted.rpartition(".")[2][:LONGEST_NAME]
        trail.step(len(trees))
        own = next((each for each in trees if f"/{each}".endswith(f"/{name}.py")), None)
        return _module(trees, own, trail, loaded) if own else Library(name)

    if file not in loaded:
        scope = Scope(trail, file, load)
        loaded[file] = Record(scope.names)
        result_of(trees[file].body, scope)
    return loaded[file]


def _follow(function: Value, signature: Signature, trail: Trail) -> None:
    if not isinstance(function, Function):
        return
    trail.site = NOWHERE
    result = call(function, [symbol(each) for each in signature.parameters], {}, trail)
    trail.site = trail.last_return
    parts = result if isinstance(result, list) else [result]
    trail.note("shape", " ".join(type(each).__name__ for each in parts))
    for part in parts:
        trail.note("result", spelt(number(part, trail)))
