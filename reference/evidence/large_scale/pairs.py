"""Replays L-BFGS on a run's own pairs. Its direction is γ·a + b, where a and b follow from the
pairs, so the scaling γ and the line search can be left open."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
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

    @property
    def departs(self) -> bool:
        return self.kind in (Kind.NEEDLESS_RESTART, Kind.UNEXPLAINED)


def replay(trial: Trial, loops: Loops, patience: int = PATIENCE) -> list[Step]:
    path, m = aimed_path(trial), trial.case.arguments["m"]
    # A short step blurs the directions for as long as its pair may be kept.
    allowed = np.maximum.accumulate(tolerances(path)).tolist()
    opens = angle(path.steps[0], path.gradients[0]) <= allowed[0]
    steps = [Step(Kind.FOLLOWS if opens else Kind.UNEXPLAINED, -path.gradients[0], 1.0, 1.0, 0)]
    histories: list[History] = [()]
    uncaused = [0]
    for k in range(1, len(path)):
        if (patience := patience - steps[-1].departs) <= 0:
            break
        last, (before, g) = steps[-1], path.gradients[k - 1 : k + 1]
        pair = Pair.of(last.due if loops.stores_direction else path.steps[k - 1], g - before)
        unsafe = _is_unsafe(pair, trial.eps)
        fit = _Fit(loops, g, path.steps[k], allowed[k], last.scaling)
        stored = _as_stored(pair, last, before, unsafe)
        options = ((*history, each) for each in stored for history in histories)
        if found := next(filter(None, (fit.remembering(each, m) for each in options)), None):
            histories = [found[0]]
            steps.append(found[1])
            continue
        history = (*histories[-1], pair)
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
        steps.append(step._replace(due=-g) if step.kind is Kind.RESTART else step)
    return steps


def _is_unsafe(pair: Pair, eps: float) -> bool:
    lengths = math.sqrt(pair.s.dot(pair.s) * pair.y.dot(pair.y))
    return not pair.product > max(SMALL_PRODUCT, eps, SMALL_COSINE * lengths)


def _as_stored(pair: Pair, last: Step, gradient: Vector, unsafe: bool) -> Iterator[Pair | None]:
    """Powell's rule mixes Bs into y. B is the last step's whole matrix, or its first one."""
    yield pair
    if unsafe:
        yield None
    s, y, product = pair
    multiplier = s.dot(last.due) / last.due.dot(last.due)
    for pushed in (-multiplier * gradient, s / last.scaling, s):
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
