"""Replays textbook interval searches over a log, to see how many of their steps it holds.

A replay looks its points up in the log, so extra calls, say for a print, do not hide a method.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from reference.evidence.interval.probes import Probe, new_probes
from reference.evidence.trial import Trial
from reference.methods.golden import GOLDEN

# How far a probe may lie from its place, as a share of the interval. The last steps of golden
# section written as `a + b - x` drift by up to 0.02.
PLACE_TOLERANCE = 0.03
# Two probes may be a fifth of the interval apart; golden section's are 0.236 apart.
WIDEST_GAP = 0.21
# Calls ahead in which a step's points are looked for: both ends, a step's own and one extra.
LOOK_AHEAD = 6
# Steps at the end that a replay may miss, for the different ways to stop.
LAST_STEPS = 3


class Replay(NamedTuple):
    lengths: list[float]
    """The interval's length at the start and after each step found."""
    calls: int
    """The calls that those steps needed, without the first point."""

    @property
    def steps(self) -> int:
        return len(self.lengths) - 1


class _Cursor:
    def __init__(self, probes: Sequence[Probe]) -> None:
        self.probes, self.place = probes, 0

    def take(self, x: float, tolerance: float) -> Probe | None:
        first = max(self.place - 2, 0)
        misses = [abs(probe.x - x) for probe in self.probes[first : self.place + LOOK_AHEAD]]
        if not misses or (least := min(misses)) > tolerance:
            return None
        index = first + misses.index(least)
        self.place = max(self.place, index + 1)
        return self.probes[index]


def golden(probes: Sequence[Probe], a: float, b: float, eps: float) -> Replay:
    cursor, lengths = _Cursor(probes), [b - a]
    left = cursor.take(b - GOLDEN * (b - a), PLACE_TOLERANCE * (b - a))
    right = cursor.take(a + GOLDEN * (b - a), PLACE_TOLERANCE * (b - a))
    while left and right and b - a > eps:
        if left.value <= right.value:
            b, right = right.x, left
            left = cursor.take(b - GOLDEN * (b - a), PLACE_TOLERANCE * (b - a))
        else:
            a, left = left.x, right
            right = cursor.take(a + GOLDEN * (b - a), PLACE_TOLERANCE * (b - a))
        lengths.append(b - a)
    return Replay(lengths, len(lengths) - 1)


def three_points(probes: Sequence[Probe], a: float, b: float, eps: float) -> Replay:
    cursor, lengths, calls = _Cursor(probes), [b - a], 0
    centre = cursor.take((a + b) / 2, 1e-3 * (b - a))
    while centre and b - a > eps:
        y = cursor.take((a + centre.x) / 2, 1e-3 * (b - a))
        z = cursor.take((centre.x + b) / 2, 1e-3 * (b - a))
        if y and y.value <= centre.value:
            b, centre = centre.x, y
        elif z and z.value <= centre.value:
            a, centre = centre.x, z
        elif y and z:
            a, b = y.x, z.x
        else:
            break
        calls += bool(y) + bool(z)
        lengths.append(b - a)
    return Replay(lengths, calls)


def two_probes(probes: Sequence[Probe], a: float, b: float, eps: float) -> Replay:
    """The cut may be at either probe or between them, so each end has three candidates."""
    lefts, rights, lengths, place = [a], [b], [b - a], 0
    while lengths[-1] > eps:
        found = _next_pair(probes, place, lefts, rights, eps)
        if found is None:
            break
        place, low, high, a, b = found
        cuts = [low.x, (low.x + high.x) / 2, high.x]
        lefts, rights = ([a], cuts) if low.value <= high.value else (cuts, [b])
        lengths.append(rights[-1] - lefts[0])
    return Replay(lengths, 2 * (len(lengths) - 1))


def _next_pair(
    probes: Sequence[Probe], place: int, lefts: list[float], rights: list[float], eps: float
) -> tuple[int, Probe, Probe, float, float] | None:
    """The first pair of calls about the midpoint; failing that, the first with one call on it."""
    pairs = [sorted(pair) for pair in pairwise(probes[place : place + LOOK_AHEAD - 1])]
    for centred in (True, False):
        for index, (low, high) in enumerate(pairs):
            marks = [(low.x + high.x) / 2] if centred else [low.x, high.x]
            miss, a, b = min(
                (abs(mark - (a + b) / 2), a, b) for mark, a, b in product(marks, lefts, rights)
            )
            if miss <= 1e-3 * (b - a) and high.x - low.x <= max(WIDEST_GAP * (b - a), 2 * eps):
                return place + index + 2, low, high, a, b
    return None


Replayer = Callable[[Sequence[Probe], float, float, float], Replay]
METHODS: dict[str, tuple[Replayer, ...]] = {
    "golden": (golden,),
    "dichotomy": (three_points, two_probes),
    "three-points": (three_points,),
    "two-probes": (two_probes,),
}


def recognise(trial: Trial, method: str, *, upside_down: bool = False) -> Replay | None:
    """The method's replay, if it goes on until eps is near or the log's calls are used up."""
    key = ("replay", method, upside_down)
    if key not in trial.derived:
        problem, probes = trial.case.problem, new_probes(trial)
        if upside_down:
            probes = [Probe(x, -value) for x, value in probes]
        replays = (form(probes, problem.a, problem.b, trial.eps) for form in METHODS[method])
        best = min(replays, key=lambda replay: replay.lengths[-1])
        arrived = best.lengths[-1] <= 2 * trial.eps * math.pow(2, LAST_STEPS / 2)
        used_up = best.steps + LAST_STEPS >= len(probes) / (1 if method == "golden" else 2)
        found = best.steps >= LAST_STEPS and (arrived or used_up)
        trial.derived[key] = best if found else None
    replay: Replay | None = trial.derived[key]
    return replay
