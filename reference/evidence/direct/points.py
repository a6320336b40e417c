"""The different points of a run, in order, and how good each is."""

import math
from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from operator import mul
from typing import Any

import numpy as np

from reference.evidence.interval.probes import call_of, new_probes
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Failure, Trial, per_trial

Point = tuple[float, ...]
"""Plain floats: a step takes a few sums of two to four numbers, where NumPy is ten times slower."""

# Of the problem's size: what a few hundred sums can leave between two ways to the same point.
SAME_POINT = 1e-12
# A point this many times the problem's size away belongs to a run that has blown up.
RUN_AWAY = 1e12
# Brent's own test ends with the farther end of the interval two tolerances away.
BRENT_SLACK = 2.0
# A run with no answer earns nothing, and shows its fault long before a limit.
MOST_READ = 600
# Points on an interval before the first step, as in a scan for a bracket.
LONGEST_OPENING = 12


class Points:
    """Up to the first call that has run away. Later calls at a known point are left out."""

    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        given = trial.case.arguments
        start = np.ravel(given["x0"] if "x0" in given else (given["a"], given["b"]))
        size = float(np.abs([*start, *np.ravel(trial.case.problem.minimiser)]).max())
        self.same = min(SAME_POINT * size, 1e-3 * trial.eps)
        self.at: list[Point] = []
        self.values: list[float] = []
        self.calls: list[int] = []
        """The index in the log of each point's first call."""
        self.run_away: int | None = None
        self._weights = [1 / math.sqrt(k + 1.5) for k in range(np.size(given.get("x0", 0)))]
        self._sorted: list[tuple[float, int]] = []
        self._read(RUN_AWAY * max(size, 1.0))

    def _read(self, farthest: float) -> None:
        seen = set()
        for index, call in enumerate(self._trial.log.calls):
            if (point := as_point(call.point)) in seen:
                continue
            seen.add(point)
            if not math.hypot(*point) < farthest:
                self.run_away = index
                return
            if self.find(point, self.same) is None:
                insort(self._sorted, (self._key(point), len(self.at)))
                self.at.append(point)
                self.values.append(math.inf if math.isnan(call.value) else float(call.value))
                self.calls.append(index)

    def __len__(self) -> int:
        return len(self.at)

    def _key(self, point: Point) -> float:
        return float(sum(map(mul, point, self._weights)))

    def find(self, target: Point, within: float) -> int | None:
        """The earliest point that near."""
        key, reach = self._key(target), within * len(target)
        low = bisect_left(self._sorted, (key - reach, -1))
        high = bisect_right(self._sorted, (key + reach, len(self.at)), low)
        near = [k for _, k in self._sorted[low:high] if math.dist(self.at[k], target) <= within]
        return min(near, default=None)

    def take(self, target: Point, within: float, index: int) -> tuple[int, int] | None:
        """The target as the point at `index` or an earlier one, and the index to go on from. These
        methods move on a lattice, so they come back to points that they know."""
        if index < len(self.at) and math.dist(self.at[index], target) <= within:
            return index, index + 1
        found = self.find(target, within)
        return (found, index) if found is not None and found < index else None

    @cached_property
    def errors(self) -> list[float]:
        """As `error_of` gives them, from the logged values."""
        problem = self._trial.case.problem
        if "x0" in self._trial.case.arguments:
            least = problem.f(problem.minimiser)
            return [value - least for value in self.values]
        distances = [abs(x - problem.minimiser) for (x,) in self.at]
        if "df" in self._trial.log.oracles:
            return [min(d, abs(slope)) for d, slope in zip(distances, self.values, strict=True)]
        return distances

    @cached_property
    def arrival(self) -> int | None:
        """The first point that would be an accurate answer."""
        wanted = tolerance(self._trial)
        return next((k for k, error in enumerate(self.errors) if error <= wanted), None)

    @cached_property
    def closed_in(self) -> int | None:
        """From there on, the first that ends an iteration's worth of points within eps of it."""
        if self.arrival is None:
            return None
        count = 2 if "df" in self._trial.log.oracles else 2 * len(self.at[0]) + 1
        within = tolerance(self._trial)
        for index in range(max(self.arrival, count - 1), len(self)):
            recent = self.at[index - count + 1 : index]
            if all(math.dist(each, self.at[index]) <= within for each in recent):
                return index
        return None

    def asked_after(self, index: int) -> int | None:
        """The point of the call that follows this one's first."""
        following = self._trial.log.calls[self.calls[index] + 1 : self.calls[index] + 2]
        return self.find(as_point(following[0].point), self.same) if following else None

    @property
    def best(self) -> int:
        return self.errors.index(min(self.errors))

    @property
    def judged(self) -> int:
        """How many points are held to the method. What follows an accurate one is only waste,
        unless the run never ends: then a wrong step may be what keeps it from closing in."""
        endless = self._trial.failure in (Failure.LIMIT, Failure.ARITHMETIC)
        last = self.closed_in if endless else self.arrival
        count = len(self) if last is None else last + 1
        return count if self._trial.answered else min(count, MOST_READ)

    def step(self, index: int) -> int:
        """The point's row in the case's table, or the row after the last."""
        call = self.calls[index] if index < len(self) else self.calls[-1] if self.calls else -1
        return bisect_right(self._rows, call) + (index >= len(self))

    @cached_property
    def _rows(self) -> Sequence[int]:
        if "x0" in self._trial.case.arguments:
            return proposals_of(self._trial).calls
        return [call_of(self._trial, probe) for probe in new_probes(self._trial)]


@per_trial
def points_of(trial: Trial) -> Points:
    return Points(trial)


def as_point(x: Any) -> Point:
    return tuple(x.ravel().tolist()) if isinstance(x, np.ndarray) else (float(x),)


def tolerance(trial: Trial) -> float:
    values_on_an_interval = "a" in trial.case.arguments and "f" in trial.log.oracles
    return trial.eps * (BRENT_SLACK if values_on_an_interval else 1.0)


def error_of(trial: Trial, x: Any) -> float:
    """f(x) − f* in space. On an interval |x − x*|, or |f′(x)| if that is given and less."""
    problem, given = trial.case.problem, trial.case.arguments
    try:
        if "x0" in given:
            error = problem.f(np.asarray(x)) - problem.f(problem.minimiser)
        else:
            error = abs(x - problem.minimiser)
            # Far out on a function's flat tail a small derivative shows nothing.
            if "df" in given and problem.a <= x <= problem.b:
                error = min(error, abs(given["df"].function(x)))
    except (ArithmeticError, ValueError):
        return math.inf
    # Below the minimum there is another one, as an instructor's function may have.
    return math.inf if math.isnan(error) else max(float(error), 0.0)


def first_error(trial: Trial) -> float:
    """That of the start, or half of the interval."""
    given = trial.case.arguments
    return error_of(trial, given["x0"]) if "x0" in given else (given["b"] - given["a"]) / 2


def fixed_opening(trials: Sequence[Trial]) -> int:
    """How many first points lie at the same places of the interval in most runs. No value has
    decided them, so they are no steps."""

    def places(trial: Trial) -> list[float]:
        a, b = trial.case.problem.a, trial.case.problem.b
        return [round((x - a) / (b - a), 3) for (x,) in points_of(trial).at[:LONGEST_OPENING]]

    runs = list(map(places, trials))
    for count in range(1, LONGEST_OPENING + 1):
        starts = Counter(tuple(run[:count]) for run in runs if len(run) >= count)
        if max(starts.values(), default=0) <= max(len(runs) * 3 / 4, 2):
            return count - 1
    return LONGEST_OPENING


def along(start: Point, direction: Point, t: float) -> Point:
    return tuple([x + t * d for x, d in zip(start, direction, strict=True)])


def offset(start: Point, end: Point) -> Point:
    return tuple([y - x for x, y in zip(start, end, strict=True)])


def place_on(start: Point, direction: Point, point: Point, within: float) -> float | None:
    """The t at which start + t·direction is the point, if it lies on that line."""
    square = sum(map(mul, direction, direction))
    t = sum(map(mul, offset(start, point), direction)) / square if square else 0.0
    return t if math.dist(along(start, direction, t), point) <= within else None


def lower(one: float, other: float) -> tuple[bool, ...]:
    """Both answers for values that are equal but for rounding, since `<` and `≤` are both right."""
    tied = one == other or abs(one - other) <= SAME_POINT * min(abs(one), abs(other))
    return (False, True) if tied else (one < other,)
