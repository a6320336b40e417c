"""Replays L-BFGS on a run's own pairs. Its direction is γ·a + b, where a and b follow from the
pairs, so the scaling γ and the line search can be left open."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.legible import off_schedule
from reference.evidence.large_scale.lines import aimed_path, angle, tolerances
from reference.evidence.trial import Trial

# Safeguards refuse a pair whose sᵀy is under some small number, or under this cosine.
SMALL_PRODUCT, SMALL_COSINE = 1e-5, 0.01
# Powell's rule keeps this share of sᵀBs.
DAMPINGS = (0.2, 0.25, 0.1)
# γ may be this many times above or below the usual. Beyond that, a or b has no part in the step.
WIDEST_SCALING = 1e3
# After this many steps that depart, the rest of a run is not worth reading.
PATIENCE = 4
# A pair as it is, skipped, and with each damping of each of four matrices.
MOST_READINGS = 2 + 4 * len(DAMPINGS)


class Pair(NamedTuple):
    s: Vector
    y: Vector
    product: float

    @classmethod
    def of(cls, s: Vector, y: Vector) -> "Pair":
        return cls(s, y, s.dot(y))

    @property
    def scaling(self) -> float:
        return float(self.product / self.y.dot(self.y))


History = tuple[Pair | None, ...]
"""Since the last restart, with None for a pair that was skipped."""


@dataclass(frozen=True)
class Loops:
    """The two loops and their memory. Every field but the defaults is a slip."""

    window: Callable[[History, int], History] = lambda history, m: history[-m:]
    first_order: int = -1
    second_order: int = 1
    mismatched: bool = False
    """The second loop takes the a's in the order in which the first made them."""
    signs: tuple[int, int, int] = (-1, 1, -1)
    """Of a in the first loop, and of a and b in the second."""
    exchanged: bool = False
    stores_direction: bool = False
    any_scaling: bool = False

    def parts(self, pairs: Sequence[Pair], g: Vector) -> Matrix:
        """The rows a and b."""
        if self.exchanged:
            pairs = [Pair(y, s, product) for s, y, product in pairs]
        weights = []
        for s, y, product in pairs[:: self.first_order]:
            weights.append(s.dot(g) / product)
            g = g + self.signs[0] * weights[-1] * y
        if not self.mismatched:
            weights = weights[:: self.first_order * self.second_order]
        rows = np.array([g, np.zeros_like(g)])
        for (s, y, product), weight in zip(pairs[:: self.second_order], weights, strict=True):
            shares = rows.dot(y) * (self.signs[2] / product)
            shares[1] += self.signs[1] * weight
            rows += shares[:, None] * s
        return rows


class Kind(Enum):
    FOLLOWS = auto()
    RESTART = auto()
    NEEDLESS_RESTART = auto()
    UNEXPLAINED = auto()


class Step(NamedTuple):
    kind: Kind
    due: Vector
    """The method's direction, with the run's own γ if that is known."""
    scaling: float
    usual_scaling: float
    pairs: int
    after_weak_pair: bool = False
    """Whether Powell's rule may damp the newest pair."""

    @property
    def departs(self) -> bool:
        return self.kind in (Kind.NEEDLESS_RESTART, Kind.UNEXPLAINED)


def replay(trial: Trial, loops: Loops, patience: int = PATIENCE) -> list[Step]:
    path, m = aimed_path(trial), trial.case.arguments["m"]
    # A short step blurs the directions for as long as its pair may be kept.
    allowed = np.maximum.accumulate(tolerances(path)).tolist()
    opens = angle(path.steps[0], path.gradients[0]) <= allowed[0]
    steps = [Step(Kind.FOLLOWS if opens else Kind.UNEXPLAINED, -path.gradients[0], 1.0, 1.0, 0)]
    readings: list[tuple[History, Step]] = [((), steps[0])]
    uncaused = [0]
    for k in range(1, len(path)):
        if (patience := patience - steps[-1].departs) <= 0:
            break
        before, g = path.gradients[k - 1 : k + 1]
        pair = Pair.of(steps[-1].due if loops.stores_direction else path.steps[k - 1], g - before)
        unsafe = _is_unsafe(pair, trial.eps)
        fit = _Fit(loops, g, path.steps[k], allowed[k], steps[-1].scaling)
        fits = (
            fit.remembering((*history, each), m)
            for history, last in readings
            for each in _as_stored(pair, last, before, unsafe)
        )
        weak = any(_damped(pair, steps[-1], before))
        # With one pair some γ gives the step whether or not it is damped, so the next one decides.
        undecided = k == 1 or steps[-1].kind is not Kind.FOLLOWS
        if found := list(islice(filter(None, fits), MOST_READINGS if undecided else 1)):
            readings = found
            steps.append(found[0][1]._replace(after_weak_pair=weak))
            continue
        history = (*readings[-1][0], pair)
        histories: list[History]
        step = fit.usual(pairs := _kept(loops, history, m)[0])
        if angle(path.steps[k], g) <= allowed[k]:
            histories = [(), (*history[:-1], None), history]
            step = step._replace(kind=Kind.RESTART)
        elif alone := fit.remembering((pair,), m):
            histories, step = [alone[0]], step._replace(kind=Kind.RESTART)
        else:
            histories = [history]
        level = -step.due.dot(g) <= SMALL_COSINE * np.linalg.norm(step.due) * np.linalg.norm(g)
        if step.kind is Kind.RESTART and not (
            unsafe or level or any(each.product <= 0 for each in pairs)
        ):
            uncaused.append(k)
            if k in off_schedule(uncaused, g.size):
                step = step._replace(kind=Kind.NEEDLESS_RESTART)
        step = step._replace(after_weak_pair=weak)
        steps.append(step._replace(due=-g) if step.kind is Kind.RESTART else step)
        readings = [(each, steps[-1]) for each in histories]
    return steps


def _is_unsafe(pair: Pair, eps: float) -> bool:
    lengths = math.sqrt(pair.s.dot(pair.s) * pair.y.dot(pair.y))
    return not pair.product > max(SMALL_PRODUCT, eps, SMALL_COSINE * lengths)


def _as_stored(pair: Pair, last: Step, gradient: Vector, unsafe: bool) -> Iterator[Pair | None]:
    yield pair
    if unsafe:
        yield None
    yield from _damped(pair, last, gradient)


def _damped(pair: Pair, last: Step, gradient: Vector) -> Iterator[Pair]:
    """Powell's rule mixes Bs into y. B is the last step's whole matrix, or its first one. With no
    pairs, that may be the one that gives the step the length 1."""
    s, y, product = pair
    multiplier = s.dot(last.due) / last.due.dot(last.due)
    plain = last.pairs == 0 or last.kind is Kind.RESTART
    unit = [s * np.linalg.norm(gradient)] if plain else []
    for pushed in (-multiplier * gradient, s / last.scaling, s, *unit):
        for share in DAMPINGS:
            if product < share * (bend := s.dot(pushed)):
                theta = (1 - share) * bend / (bend - product)
                yield Pair.of(s, theta * y + (1 - theta) * pushed)


def _kept(loops: Loops, history: History, m: int) -> list[list[Pair]]:
    """A skipped pair may or may not take up a place in the memory."""
    stored: History = tuple(filter(None, history))
    windows = [stored] if len(stored) == len(history) else [stored, history]
    return [list(filter(None, loops.window(each, m))) for each in windows]


@dataclass(frozen=True)
class _Fit:
    """One step, to be explained by some memory."""

    loops: Loops
    gradient: Vector
    step: Vector
    allowed: float
    last_scaling: float

    def remembering(self, history: History, m: int) -> tuple[History, Step] | None:
        for pairs in filter(None, _kept(self.loops, history, m)):
            (a, b), usual = self.loops.parts(pairs, self.gradient), pairs[-1].scaling
            for scaling in self._scalings(a, b, usual):
                if angle(self.step, due := -scaling * a - b) <= self.allowed:
                    return history, Step(Kind.FOLLOWS, due, scaling, usual, len(pairs))
        return None

    def usual(self, pairs: Sequence[Pair]) -> Step:
        """With the nearer of the two common scalings."""
        (a, b), usual = self.loops.parts(pairs, self.gradient), pairs[-1].scaling
        scaling = min((usual, 1.0), key=lambda each: angle(self.step, each * a + b))
        return Step(Kind.UNEXPLAINED, -scaling * a - b, scaling, usual, len(pairs))

    def _scalings(self, a: Vector, b: Vector, usual: float) -> Iterator[float]:
        yield from (usual, self.last_scaling, 1.0)
        # After a step along the gradient, some γ gives the next gradient too.
        if angle(self.step, self.gradient) <= self.allowed:
            return
        # What is left of γ·a + b across the step must vanish.
        a, b = (v - self.step * (v.dot(self.step) / self.step.dot(self.step)) for v in (a, b))
        fitted = float(-a.dot(b) / a.dot(a))
        inverted = abs(fitted * usual - 1) < SMALL_COSINE**2
        sane = abs(usual) / WIDEST_SCALING <= fitted <= abs(usual) * WIDEST_SCALING
        if self.loops.any_scaling or (sane and not inverted):
            yield fitted
