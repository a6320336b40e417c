"""Follows Brent's method: the interval and the three best points come from the run's values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import Literal, NamedTuple

from reference.evidence.direct.points import (
    BRENT_SLACK,
    LONGEST_OPENING,
    Points,
    fixed_opening,
    points_of,
)
from reference.evidence.direct.reading import Due, Reading
from reference.evidence.trial import Trial, per_trial
from reference.methods.golden import GOLDEN
from reference.methods.parabola import vertex

# Of the step: room for a vertex that is found by solving a linear system.
ON_VERTEX = 1e-3
# Of the part that is divided: room for 0.38 in place of 0.382.
ON_GOLDEN = 2.5e-3
# Of each of the last two steps. Brent refuses from a half, and some courses from a quarter.
MUST_TAKE = 0.2
# Fewer steps after an opening could be the end of any search.
FEWEST_AFTER_OPENING = 3
# Brent's first two points, and both ends, are at fixed places. More than that is a scan.
SCAN = 5
# How many of the latest points another parabola is looked for among.
RECENT = 6

Kind = Literal["vertex", "golden", "least", "outside", "long", "refused", "other", "off"]
"""The first three are the method's. Then: a vertex that is outside, or whose step is too long, a
golden step in place of a good vertex, the vertex through other points, and anything else."""
RIGHT = ("vertex", "golden", "least")


class Opening(NamedTuple):
    first: int
    """The index of the first step."""
    ends: tuple[float, float]
    pool: tuple[int, ...]
    """x, and the points that may become w and v."""


@dataclass(frozen=True)
class BrentDue(Due):
    kind: Kind
    ends: tuple[float, float]
    three: tuple[float, ...]
    """x, w and v, as far as they differ."""
    vertex: float
    golden: float
    longest: float
    """The step before last, by the mildest reading."""
    through: tuple[float, ...] = ()
    """The points whose parabola gives the run's step, if they are others."""
    on_bracket: bool = False
    """Whether the run's step is to the vertex through x and both ends."""


@dataclass(frozen=True)
class Run:
    trial: Trial
    opening: Opening
    ties_to_new: bool

    @cached_property
    def steps(self) -> list[BrentDue]:
        """One for each judged point, and one for the step after them."""
        return list(self._steps(points_of(self.trial)))

    @cached_property
    def reading(self) -> Reading[BrentDue]:
        points = points_of(self.trial)
        steps = enumerate(self._steps(points))
        moves, due = next((k, step) for k, step in steps if step.kind not in RIGHT)
        (a, b), x = due.ends, due.three[0]
        return Reading(
            due,
            due.index < points.judged,
            moves,
            self.opening.first,
            left=max(x - a, b - x),
            offers=(((a + b) / 2,), (due.vertex,), (due.golden,)),
        )

    def _steps(self, points: Points) -> Iterator[BrentDue]:
        xs, values, given = [x for (x,) in points.at], points.values, self.trial.case.problem
        (a, b), pool = self.opening.ends, list(self.opening.pool)
        lengths, parts = [0.0, 0.0], [math.inf, math.inf]
        for index in range(self.opening.first, max(points.judged, self.opening.first) + 1):
            u = xs[index] if index < points.judged else math.nan
            # The ends may be evaluated before the first step. Later a step has led there.
            if u in (given.a, given.b) and math.isinf(parts[-1]):
                continue
            # An end that is lower than the first inner point is still not x.
            pool[1:] = sorted(pool[1:], key=lambda k: (values[k], -k if self.ties_to_new else k))[
                :2
            ]
            step = self._step(index, u, (a, b), pool, min(lengths[-2:]), max(parts[-2:]))
            yield step
            if math.isnan(u):
                return
            x = step.three[0]
            lengths.append(abs(u - x))
            parts.append(abs(u - x) / (1 - GOLDEN if step.kind in ("golden", "refused") else 1))
            better = values[index] < values[pool[0]] or (
                self.ties_to_new and values[index] == values[pool[0]]
            )
            best, worse = (u, x) if better else (x, u)
            if a < u < b:
                a, b = (worse, b) if worse < best else (a, worse)
            pool.insert(0 if better else 1, index)

    def _step(
        self,
        index: int,
        u: float,
        ends: tuple[float, float],
        pool: list[int],
        shortest: float,
        longest: float,
    ) -> BrentDue:
        points, (a, b) = points_of(self.trial), ends
        three = tuple(points.at[k][0] for k in pool)
        x, top = three[0], _vertex(points, pool)
        # A tolerance may be relative, as in Numerical Recipes.
        least = BRENT_SLACK * self.trial.eps * max(1.0, abs(x)) * (1 + ON_VERTEX)
        larger = [e - x for e in ends if abs(e - x) >= (1 - ON_GOLDEN) * max(x - a, b - x)]
        golden = x + (1 - GOLDEN) * larger[-1]
        inside, clear = a <= top <= b, a + least < top < b - least
        short = abs(top - x) <= longest / 2 * (1 + ON_VERTEX)
        distinct = len({points.values[k] for k in pool}) == 3
        must = clear and distinct and least < abs(top - x) < MUST_TAKE * shortest

        def at(target: float) -> bool:
            return abs(u - target) <= ON_VERTEX * abs(target - x) + self.trial.eps / 100

        is_golden = any(abs(u - x - (1 - GOLDEN) * d) <= ON_GOLDEN * abs(d) for d in larger)
        cramped = abs(top - x) <= least or (inside and not clear) or abs(golden - x) <= least
        kind: Kind = "off"
        through: tuple[float, ...] = ()
        if at(top) and inside and short:
            kind = "vertex"
        elif is_golden and not must:
            kind = "golden"
        elif cramped and min(abs(u - x), abs(u - top) if inside else math.inf) <= least:
            kind = "least"
        elif at(top) or is_golden:
            kind = "refused" if is_golden else "long" if inside else "outside"
        around = [k for end in ends if (k := points.find((end,), points.same)) is not None]
        if kind == "off" and not math.isnan(u):
            known = sorted({*pool, *around, *range(max(index - RECENT, 0), index)})
            if other := next(
                (ks for ks in combinations(known, 3) if at(_vertex(points, ks))), None
            ):
                kind, through = "other", tuple(sorted(points.at[k][0] for k in other))
        on_bracket = at(_vertex(points, [pool[0], *around]))
        wanted = (top if inside and short and kind != "golden" else golden,)
        return BrentDue(
            index, wanted, 0, kind, ends, three, top, golden, longest, through, on_bracket
        )


def _vertex(points: Points, chosen: Sequence[int]) -> float:
    if len(chosen) < 3:
        return math.nan
    x, w, v = chosen
    at, values = points.at, points.values
    return vertex(at[w][0], at[x][0], at[v][0], values[w], values[x], values[v])


def _plain_openings(trial: Trial) -> list[Opening]:
    """One inner point. The ends may be evaluated too, and may serve as w and v."""
    xs, ends = [x for (x,) in points_of(trial).at], (trial.case.problem.a, trial.case.problem.b)
    if (start := next((k for k, x in enumerate(xs) if x not in ends), None)) is None:
        return []
    outer = [k for k, x in enumerate(xs[:3]) if x in ends]
    pools = [(start,), (start, *outer)] if outer else [(start,)]
    return [Opening(start + 1, ends, pool) for pool in pools]


def _opening_length(trial: Trial) -> int:
    """Up to the first point that falls among others which already bracket the minimiser. A scan or
    a downhill search has none such. The ends do not count, since a scan may begin with them."""
    points, given = points_of(trial), (trial.case.problem.a, trial.case.problem.b)
    inner: list[tuple[float, float]] = []
    for count, ((x,), value) in enumerate(zip(points.at, points.values, strict=True), start=1):
        xs = [each for _, each in inner] or [x]
        if count == LONGEST_OPENING or (
            min(xs) < x < max(xs) and min(xs) < min(inner)[1] < max(xs)
        ):
            return count
        inner += [] if x in given else [(value, x)]
    return len(points)


def _bracketing_openings(trial: Trial) -> Iterator[Opening]:
    points, given = points_of(trial), (trial.case.problem.a, trial.case.problem.b)
    xs = [x for (x,) in points.at[:LONGEST_OPENING]]
    for first in range(2, _opening_length(trial) + 1):
        best = min(range(first), key=points.values.__getitem__)
        order = sorted(range(first), key=xs.__getitem__)
        place = order.index(best)
        # A downhill search may drop a point beside the best.
        lows = [xs[k] for k in order[:place][-2:]] or [given[0]]
        highs = [xs[k] for k in order[place + 1 :][:2]] or [given[1]]
        brackets = dict.fromkeys(
            [*product(lows[::-1], highs), (xs[order[0]], xs[order[-1]]), given]
        )
        pools = dict.fromkeys([(best,), tuple(order[max(place - 1, 0) : place + 2]), tuple(order)])
        for ends, pool in product(brackets, pools):
            if ends[0] < xs[best] < ends[1]:
                yield Opening(first, ends, (best, *(k for k in pool if k != best)))


def _best(trial: Trial, openings: Sequence[Opening]) -> Run | None:
    values = points_of(trial).values[: points_of(trial).judged]
    ties = (True, False) if len(set(values)) < len(values) else (True,)
    runs = (Run(trial, opening, tie) for opening in openings for tie in ties)
    return max(runs, key=lambda run: (not run.reading.departs, run.reading.moves), default=None)


@per_trial
def _plain(trial: Trial) -> Run | None:
    return _best(trial, _plain_openings(trial))


@per_trial
def _bracketed(trial: Trial) -> Run | None:
    return _best(trial, [*_plain_openings(trial), *_bracketing_openings(trial)])


def brent_runs(trials: Sequence[Trial]) -> dict[Trial, Run]:
    """An opening could hide a first wrong step, so it is assumed only if it explains most runs,
    or is plainly a scan."""
    plain = {trial: run for trial in trials if (run := _plain(trial))}
    if 2 * sum(run.reading.departs for run in plain.values()) <= len(plain):
        return plain
    wide = {trial: _bracketed(trial) or run for trial, run in plain.items()}
    readings = [run.reading for run in wide.values()]
    whole = sum(not each.departs and each.moves >= FEWEST_AFTER_OPENING for each in readings)
    return wide if 2 * whole > len(wide) or fixed_opening(trials) >= SCAN else plain


def brent_readings(trials: Sequence[Trial]) -> dict[Trial, Reading[BrentDue]]:
    runs = brent_runs(trials)
    return {t: runs[t].reading if t in runs else Reading(None, False, 0, 0) for t in trials}


def start_outside(trial: Trial) -> int | None:
    """A search for a bracket may leave [a, b] too, but takes no golden step from there."""
    if not (run := _plain(trial)) or (start := run.opening.pool[0]) > 1:
        return None
    outside = not trial.case.problem.a <= points_of(trial).at[start][0] <= trial.case.problem.b
    return start if outside and run.reading.moves else None
