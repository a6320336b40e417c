"""Follows the secant method, through the two latest points or along chords."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, permutations
from typing import Literal

from reference.evidence.direct.points import LONGEST_OPENING, Points, fixed_opening, points_of
from reference.evidence.direct.reading import Due, Reading
from reference.evidence.trial import Trial

LATEST, CHORDS = "two-latest", "chords"
FORMS = frozenset({LATEST, CHORDS})
# Of the step. The formula's rounding is far less, even for first points that are eps apart.
ON_SECANT = 1e-4
# In units of eps.
LEAST_STEP = 2.0
# Of the interval: calls this near an end check its sign, or which way the derivative bends.
AT_AN_END = 0.01
# How many of the latest points another line is looked for among, besides the first two.
RECENT = 4
# Scaling moves an end within a few steps.
LONGEST_STAY = 8
# Steps that are not the method's: enough to tell a slip from another method.
MOST_STRAYS = 10

Rule = Literal["latest", "bracket", "left", "right", "illinois", "pegasus", "anderson"]
_RULES: dict[str, tuple[Rule, ...]] = {
    LATEST: ("latest",),
    CHORDS: ("bracket", "left", "right", "illinois", "pegasus", "anderson"),
}
# What multiplies the value at an end that stays, from the old and the new value at the other.
_SCALES: dict[Rule, Callable[[float, float], float]] = {
    "illinois": lambda old, new: 0.5,
    "pegasus": lambda old, new: old / (old + new),
    "anderson": lambda old, new: 1 - new / old if new / old < 1 else 0.5,
}
Kind = Literal["secant", "midpoint", "guard", "other", "stale", "off"]
"""The first three are the method's. Then: the line through other points, a line through a point
with the value of another, and anything else."""
RIGHT = ("secant", "midpoint", "guard")


@dataclass(frozen=True)
class SecantDue(Due):
    kind: Kind
    form: str
    pair: tuple[int, int]
    through: tuple[int, ...] = ()
    """The two points of the line that gives the run's step, and any whose value the first has."""


def zero(p: float, q: float, at_p: float, at_q: float) -> float:
    return q - at_q * (q - p) / (at_q - at_p) if at_p != at_q else math.nan


@dataclass(frozen=True)
class Run:
    trial: Trial
    form: str
    rule: Rule
    first: int
    """The index of the first step."""

    @cached_property
    def steps(self) -> list[SecantDue]:
        """One for each point, as far as they are read, and one for the step after them."""
        points = points_of(self.trial)
        return list(self._steps(points, len(points) if self.trial.answered else points.judged))

    @cached_property
    def reading(self) -> Reading[SecantDue]:
        points, last, eps = points_of(self.trial), self.steps[-1], self.trial.eps
        moves, due = next((k, s) for k, s in enumerate(self.steps) if s.kind not in RIGHT)
        xs, following = [x for (x,) in points.at[-2:]], (last.wanted or (math.nan,))[0]
        moves_at_end = [(xs[-1], following), *([xs] if due.index > self.first else [])]
        short = [move for move in moves_at_end if abs(move[0] - move[1]) <= eps]
        ends = [x for move in short for x in move]
        return Reading(
            due,
            due.index < points.judged,
            min(moves, max(points.judged - self.first, 0)),
            self.first,
            left=abs(following - xs[-1]),
            settled=bool(short),
            holds=self.trial.answered and any(abs(self.trial.answer - x) <= eps / 2 for x in ends),
            offers=((following,),),
        )

    def _steps(self, points: Points, count: int) -> Iterator[SecantDue]:
        xs, slopes, problem = [x for (x,) in points.at], points.values, self.trial.case.problem
        opening = sorted(range(self.first), key=xs.__getitem__)
        given = opening[0], opening[-1]
        if all(x in xs[: self.first] for x in (problem.a, problem.b)):
            given = xs.index(problem.a), xs.index(problem.b)
        ends, scales, guarded, strays, cycles = list(given), [1.0], False, 0, False
        for index in range(self.first, max(count, self.first) + 1):
            u, new = xs[index] if index < count else math.nan, index - 1
            side = int(slopes[new] > 0)
            pairs = self._pairs(points, index, given, (ends[0], ends[1]), guarded)
            zeros = [zero(xs[p], xs[q], slopes[p], slopes[q]) for p, q in pairs]
            if self.rule in _SCALES and index > self.first:
                kept = ends[1 - side]
                zeros += [zero(xs[kept], xs[new], s * slopes[kept], slopes[new]) for s in scales]
            step = self._step(points, index, u, pairs[0], zeros, ends)
            # A step to a known point is not among the points, so the pairs after it are unknown.
            known = points.find((zeros[0],), points.same) if math.isfinite(zeros[0]) else None
            cycles |= known is not None and known < index
            if cycles and step.kind not in RIGHT and not math.isnan(u):
                step = replace(step, kind="guard")
            yield step
            strays += step.kind not in RIGHT
            if math.isnan(u) or strays > MOST_STRAYS:
                return
            guarded, now = step.kind != "secant", int(slopes[index] > 0)
            if self.rule in _SCALES and slopes[ends[now]] and slopes[index]:
                # Books differ in how often an end must have stayed before its value is scaled.
                factor = _SCALES[self.rule](slopes[ends[now]], slopes[index])
                scales = [factor * s for s in (scales if now == side else [])] + [factor, 1.0]
                scales = scales[:LONGEST_STAY]
            if self.rule != "latest" or xs[ends[0]] < u < xs[ends[1]]:
                ends[now] = index

    def _pairs(
        self,
        points: Points,
        index: int,
        given: tuple[int, int],
        ends: tuple[int, int],
        guarded: bool,
    ) -> list[tuple[int, int]]:
        """The usual pair first."""
        new = index - 1
        if self.rule in ("left", "right") and index > self.first:
            return [(given[self.rule == "right"], new)]
        if self.rule != "latest":
            return [ends]
        if index == self.first:
            return list(combinations(range(index), 2))[::-1]
        best = min(range(new), key=lambda k: abs(points.values[k]))
        others = range(new)[::-1] if new == self.first else (new - 1, best)
        return [*((other, new) for other in others), *([ends] if guarded else [])]

    def _step(
        self,
        points: Points,
        index: int,
        u: float,
        pair: tuple[int, int],
        zeros: list[float],
        ends: list[int],
    ) -> SecantDue:
        xs, slopes, eps = points.at, points.values, self.trial.eps
        problem, last = self.trial.case.problem, xs[index - 1][0]
        low = xs[ends[0]][0] if slopes[ends[0]] <= 0 else problem.a
        high = xs[ends[1]][0] if slopes[ends[1]] >= 0 else problem.b

        def at(target: float) -> bool:
            return abs(u - target) <= ON_SECANT * abs(target - last) + eps / 100

        least = LEAST_STEP * eps * max(1.0, abs(last)) * (1 + ON_SECANT)
        escapes = any(not low + least < each < high - least for each in zeros)
        # A safeguard may take any point, but not the minimiser out of nowhere.
        near = [*zeros, zero(low, high, slopes[ends[0]], slopes[ends[1]])]
        escapes &= index != points.arrival or any(abs(u - each) <= least for each in near)
        kind: Kind = "off"
        through: tuple[int, ...] = ()
        if any(map(at, zeros)):
            kind = "secant"
        elif at((low + high) / 2):
            kind = "midpoint"
        elif (escapes and low <= u <= high) or max(abs(u - last), abs(zeros[0] - last)) <= least:
            kind = "guard"
        elif not math.isnan(u):
            known = sorted({0, 1, *ends, *range(max(index - RECENT, 0), index)})
            lines = [(p, q, p) for p, q in combinations(known, 2)]
            for p, q, value in (*lines, *permutations(known, 3)):
                if at(zero(xs[p][0], xs[q][0], slopes[value], slopes[q])):
                    kind, through = ("other", (p, q)) if value == p else ("stale", (p, q, value))
                    break
        return SecantDue(index, (zeros[0],), 0, kind, self.form, pair, through)


def _openings(trial: Trial, *, free: int) -> list[int]:
    """The first two points, or more of which at most `free` lie away from the ends."""
    problem, found, away = trial.case.problem, [], 0
    for count, (x,) in enumerate(points_of(trial).at[:LONGEST_OPENING], start=1):
        away += min(abs(x - problem.a), abs(x - problem.b)) > AT_AN_END * (problem.b - problem.a)
        if count == 2 or (count > 2 and away <= free):
            found.append(count)
    return found


def _run(trial: Trial, form: str, own_start: bool) -> Run | None:
    if (key := ("secant", form, own_start)) not in trial.derived:
        runs = []
        for first in _openings(trial, free=2 * own_start):
            for rule in _RULES[form]:
                runs.append(run := Run(trial, form, rule, first))
                if not run.reading.departs:
                    trial.derived[key] = run
                    return run
        trial.derived[key] = max(runs, key=lambda run: run.first + run.reading.moves, default=None)
    found: Run | None = trial.derived[key]
    return found


def _merit(runs: dict[Trial, Run]) -> tuple[int, int]:
    """Where most runs leave a form, luck spares the others, and only the steps followed count."""
    readings = [run.reading for run in runs.values()]
    left = sum(each.departs for each in readings)
    return -(left if 2 * left <= len(runs) else len(runs)), sum(each.moves for each in readings)


def secant_runs(trials: Sequence[Trial], forms: Iterable[str] = FORMS) -> dict[Trial, Run]:
    """In the one form that explains the most. Own first points could hide two wrong steps, so they
    are assumed only if nearly every run is then explained, or two follow the ends in all."""

    def read(form: str, own_start: bool) -> dict[Trial, Run]:
        return {trial: run for trial in trials if (run := _run(trial, form, own_start))}

    runs = max((read(form, False) for form in sorted(forms, reverse=True)), key=_merit)
    if LATEST in forms and -2 * _merit(runs)[0] > len(runs):
        own = read(LATEST, True)
        whole = sum(not run.reading.departs and run.reading.moves > 1 for run in own.values())
        return own if 3 * whole > 2 * len(own) or fixed_opening(trials) > 3 else runs
    return runs


def secant_readings(
    trials: Sequence[Trial], forms: Iterable[str] = FORMS
) -> dict[Trial, Reading[SecantDue]]:
    runs = secant_runs(trials, forms)
    return {t: runs[t].reading if t in runs else Reading(None, False, 0, 0) for t in trials}
