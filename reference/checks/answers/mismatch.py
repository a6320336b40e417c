"""A wrong answer beside the right one, and what the wrong entries have in common."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from reference.checks.course import Course
from reference.checks.places import MOST_NUMBERS, Place, shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.trial import Trial
from reference.text import Text, say

# A multiple of the right entries explains an answer if it leaves this share of the error.
FIT = 0.02
# A factor that differs between cases can fit by chance, so it must do so to a few tolerances.
CLOSE_FIT = 30
# One case can show any pattern, and one with zeros in it can hide a true one.
TELLING_CASES, AGREEING = 2, 0.8


class Pair(NamedTuple):
    trial: Trial
    own: np.ndarray
    right: np.ndarray
    tolerance: float
    """Relative to the norm of the right answer."""

    @property
    def slack(self) -> float:
        return self.tolerance * float(np.linalg.norm(self.right))

    def factor(self, entries: Any = ...) -> tuple[float, float]:
        """The multiple of these right entries that is nearest to the student's, and how near."""
        own, right = self.own[entries].ravel(), self.right[entries].ravel()
        factor = float(own @ right / (right @ right))
        return factor, float(np.linalg.norm(own - factor * right))


class Block(NamedTuple):
    name: str
    only: Text | None

    def entries(self, pair: Pair) -> np.ndarray:
        index = np.indices(pair.right.shape)
        masks = {
            "all": index[0] >= 0,
            "first": index[0] == 0,
            "last": index[0] == len(pair.right) - 1,
            "diagonal": index[0] == index[-1],
            "off-diagonal": index[0] != index[-1],
            "upper": index[0] < index[-1],
            "lower": index[0] > index[-1],
        }
        return np.asarray(masks[self.name])


WHOLE = Block("all", None)
_BLOCKS = {
    1: (
        Block("first", say("Only the first entry is wrong.")),
        Block("last", say("Only the last entry is wrong.")),
    ),
    2: (
        Block("upper", say("Only the entries above the diagonal are wrong.")),
        Block("lower", say("Only the entries below the diagonal are wrong.")),
        Block("diagonal", say("Only the entries on the diagonal are wrong.")),
        Block("off-diagonal", say("Only the entries off the diagonal are wrong.")),
        Block("first", say("Only the first row is wrong.")),
        Block("last", say("Only the last row is wrong.")),
    ),
}


def beside(own: Any, right: Any, tolerance: float = 0.0) -> Text:
    """The whole of a short answer, and the first wrong entry of a long one or of a matrix."""
    long = isinstance(own, np.ndarray) and (own.ndim > 1 or own.size > MOST_NUMBERS)
    if long and own.shape == np.shape(right):
        return first_entry(own, right, tolerance)
    words = [_words(own), _words(right)]
    if all(isinstance(each, float | np.ndarray) for each in (own, right)):
        words = told_apart(own, right)
    return say("your answer is {own}, and the right one is {right}.", own=words[0], right=words[1])


def _words(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_words, value))})"
    if isinstance(value, str):
        return f'"{value}"'
    return "None" if value is None else shown(value)


def first_entry(own: np.ndarray, right: np.ndarray, tolerance: float) -> Text:
    gaps = np.abs(own - right)
    least = min(tolerance * np.linalg.norm(right), gaps.max() / 2)
    index = np.unravel_index(np.argmax(gaps > least), gaps.shape)
    numbers = ", ".join(str(k + 1) for k in index)
    yours, theirs = told_apart(own[index], right[index])
    return say(
        "entry {entry} of your answer is {own}, and the right one is {right}.",
        entry=f"({numbers})" if len(index) > 1 else numbers,
        own=yours,
        right=theirs,
    )


def mostly(some: Sequence[Any], among: Sequence[Any]) -> bool:
    return len(some) >= max(TELLING_CASES, AGREEING * len(among))


def cause(code: str, text: Text, pairs: Sequence[Pair]) -> Course:
    """Shown on the first of these that is public."""
    pair = min(pairs, key=lambda each: each.trial.case.hidden)
    detail = first_entry(pair.own, pair.right, pair.tolerance)
    return Course(code, text, Place(pair.trial, None, detail), Rank.CAUSE)


def wrong_block(pairs: Sequence[Pair]) -> Block:
    """The entries outside which every answer is right."""
    for block in _BLOCKS.get(pairs[0].right.ndim, ()) if len(pairs) >= TELLING_CASES else ():
        rests = ((pair, (pair.own - pair.right)[~block.entries(pair)]) for pair in pairs)
        if all(rest.size and np.linalg.norm(rest) <= pair.slack for pair, rest in rests):
            return block
    return WHOLE


def within(block: Block, text: Text) -> Text:
    return say("{problem} {advice}", problem=block.only, advice=text) if block.only else text


def constant_factor(pairs: Sequence[Pair]) -> Course | None:
    block = wrong_block(pairs)
    factors = list(_factors(pairs, block))
    usual = float(np.median([factor for _, factor in factors] or [1.0]))
    spread = FIT * min(abs(usual), abs(usual - 1))
    alike = [pair for pair, factor in factors if abs(factor - usual) <= spread]
    if not mostly(alike, pairs):
        return None
    if usual == 0:
        text = say("They are zero.") if block.only else say("Every entry is zero.")
        return cause("zero-entries", within(block, text), alike)
    if math.isclose(usual, -1, rel_tol=FIT):
        text = say("The entries have the right size and the opposite sign.")
        return cause("wrong-sign", within(block, text), alike)
    text = say(
        "The entries are {factor} times the right ones, by the same factor from case to case.",
        factor=told_apart(usual, 1)[0] if abs(usual - 1) < FIT else usual,
    )
    return cause("wrong-factor", within(block, text), alike)


def _factors(pairs: Sequence[Pair], block: Block) -> Iterator[tuple[Pair, float]]:
    for pair in pairs:
        factor, left = pair.factor(entries := block.entries(pair))
        size = np.linalg.norm(pair.right[entries])
        if left <= FIT * min(abs(factor), abs(factor - 1)) * size:
            yield pair, factor


def in_proportion(pairs: Sequence[Pair]) -> list[Pair]:
    """Those that are a multiple of the right answer, if most are."""
    alike = [
        pair
        for pair, factor in _factors(pairs, WHOLE)
        if pair.own.size > 1 and pair.factor()[1] < CLOSE_FIT * abs(factor) * pair.slack
    ]
    return alike if mostly(alike, pairs) else []


def pattern(pairs: Sequence[Pair]) -> Course | None:
    if found := constant_factor(pairs):
        return found
    if alike := in_proportion(pairs):
        text = say("The entries are in the right proportions, but their common factor is wrong.")
        return cause("wrong-factor", text, alike)
    only = wrong_block(pairs).only
    return cause("wrong-entries", only, pairs) if only else None
