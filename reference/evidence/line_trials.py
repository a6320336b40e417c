"""The points that a line search tried for each step of a run, as multiples of that step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates.models import oracles_of
from reference.evidence.iterates.path import FARTHEST, OFF_RAY, ROUNDING, Path, value_of
from reference.evidence.model_steps import SHORTEST
from reference.evidence.trial import Trial
from reference.methods.exact_step import exact_step
from reference.problems.smooth import Smooth

# Honest runs take fewer steps, and fewer calls in each.
MOST_SEARCHES, MOST_CALLS = 30, 300
# Multiples that agree to this many decimals are one point, worked out in two ways.
DECIMALS = 8


@dataclass(frozen=True, eq=False)
class Search:
    problem: Smooth
    number: int
    start: Vector
    step: Vector
    multiples: Vector
    """In the order of their first calls, without 0. The run moves to 1."""
    points: Matrix
    valued: bool
    """Whether the value was asked for at the end of the step."""

    def at(self, multiple: float) -> Vector:
        return self.start + multiple * self.step

    @cached_property
    def value(self) -> float:
        return self.problem.f(self.start)

    @cached_property
    def slope(self) -> float:
        return float(self.problem.grad(self.start) @ self.step)

    def gain(self, multiple: float) -> float:
        """How much lower f is there than at the start."""
        return self.value - float(value_of(self.problem, self.at(multiple)))

    def share_gained(self, multiple: float) -> float:
        """Of what the slope promises: Armijo's rule compares this with its constant."""
        return self.gain(multiple) / (-self.slope * multiple)

    def slope_left(self, multiple: float) -> float:
        return abs(float(self.problem.grad(self.at(multiple)) @ self.step) / self.slope)

    @cached_property
    def minimum(self) -> float:
        try:
            return exact_step(self.problem.f, self.start, self.step)
        except (ArithmeticError, ValueError):
            return np.nan

    @property
    def ends_on_last_trial(self) -> bool:
        return bool(self.multiples[-1] == 1)

    @cached_property
    def turns(self) -> int:
        """How often the trials change between going out and coming back."""
        return int(np.count_nonzero(np.diff(np.sign(np.diff(self.multiples)))))


def searches_of(trial: Trial, path: Path) -> list[Search]:
    """Without the steps that point uphill, that rounding blurs, or along which nothing is asked."""
    key = ("line trials", path.points.tobytes())
    if key not in trial.derived:
        trial.derived[key] = _read(trial, path.first(MOST_SEARCHES))
    found: list[Search] = trial.derived[key]
    return found


def _read(trial: Trial, path: Path) -> list[Search]:
    calls, (value, matrix) = plain_log(trial).calls[: len(path) * MOST_CALLS], oracles_of(trial)
    asked = np.array([call.point for call in calls], dtype=float)
    found, done = [], 0
    for k, (start, step) in enumerate(zip(path.points, path.steps, strict=False)):
        if np.linalg.norm(step) <= SHORTEST:
            continue
        rows, multiples = _on_the_line(asked[done : done + MOST_CALLS], start, step)
        # On a quadratic the next search is along the same line. Its matrix tells where it begins.
        ends = (j for j in np.flatnonzero(multiples == 1) if calls[done + rows[j]].oracle == matrix)
        count = next(ends, len(rows)) + 1
        rows, multiples = rows[:count] + done, multiples[:count]
        done = int(rows.max(initial=done))
        if rows.size and path.slopes[k] < 0:
            firsts = np.sort(np.unique(multiples, return_index=True)[1])
            valued = any(calls[row].oracle == value for row in rows[multiples == 1])
            points = asked[rows[firsts]]
            found.append(
                Search(path.problem, k + 1, start, step, multiples[firsts], points, valued)
            )
    return found


def _on_the_line(asked: Matrix, start: Vector, step: Vector) -> tuple[np.ndarray, Vector]:
    """The first stretch of rows that lie on the step's line, less those at its start."""
    offsets = asked - start
    along = offsets @ step / (step @ step)
    aside = np.abs(offsets - along[:, None] * step).max(axis=1)
    size, noise = np.abs(offsets).max(axis=1), ROUNDING * (1 + np.abs(start).max())
    on = (aside <= OFF_RAY * size + noise * (1 + np.abs(along))) & (size < FARTHEST)
    multiples = np.round(along, DECIMALS)
    away = on & (multiples != 0)
    begun = np.logical_or.accumulate(away)
    rows = np.flatnonzero(away & np.logical_and.accumulate(on | ~begun))
    return rows, multiples[rows]
