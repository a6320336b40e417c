"""Follows Hooke–Jeeves with line searches: one along each axis, then one along the pattern.

A search may end at a point that it has not evaluated, so each end is read from the next line.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from reference.evidence.direct.pattern import PLACED, axes_of, moved
from reference.evidence.direct.points import (
    Point,
    along,
    as_point,
    error_of,
    offset,
    place_on,
    points_of,
)
from reference.evidence.direct.reading import Due, Reading
from reference.evidence.trial import Trial, per_trial

# On one axis in a row. An exploration by steps has two, and a pattern move may add to them.
FEWEST_POINTS = 4
# Of what its best point gains: the middle of a search's last interval gives up far less.
MAY_LOSE = 0.01


@dataclass(frozen=True)
class LineDue(Due):
    move: Literal["axis", "pattern"]
    start: Point
    """The best point of the last search."""
    axis: int = 0
    base: Point = ()
    """Where the exploration before this one ended."""
    own_start: Point | None = None
    """The point of the last line from which the run goes on instead."""


class _Walk:
    def __init__(self, trial: Trial) -> None:
        self.trial, self.points, self.index = trial, points_of(trial), 0
        self.same = 4 * self.points.same
        self.at = as_point(trial.case.arguments["x0"])
        """The start of the current line."""
        self.best, self.direction = self.at, (0.0,) * len(self.at)
        self.bar = 0.0

    def search(self, start: Point, direction: Point) -> int:
        """Reads the points on this line, and gives their number."""
        first, self.at, self.direction = self.index, start, direction
        self.index = self._end(start, direction)
        lowest = sorted(range(first, self.index), key=self.points.values.__getitem__)[:3]
        # The best point's neighbours, between which a search ends.
        self.bar = self.points.errors[lowest[-1]] if self.index - first > FEWEST_POINTS else 0.0
        self.best = min([start, *(self.points.at[k] for k in lowest)], key=self._error)
        return self.index - first

    def _end(self, start: Point, direction: Point) -> int:
        index, length = self.index, math.hypot(*direction)
        while index < len(self.points):
            point = self.points.at[index]
            # A short direction is known to few digits.
            within = self.same + (PLACED + self.same / (length or 1.0)) * math.dist(start, point)
            if place_on(start, direction, point, within) is None:
                break
            index += 1
        return index

    def _error(self, point: Point) -> float:
        return error_of(self.trial, np.array(point))

    def is_an_end(self, point: Point) -> bool:
        start, best = self._error(self.at), self._error(self.best)
        return (
            self._error(point) <= max(best + MAY_LOSE * (start - best), self.bar) + self.trial.eps
        )

    def onto_axis(self, axis: int) -> Point | None:
        """The point of the current line from which the next one lies along this axis."""
        point, across = (
            self.points.at[self.index],
            moved(self.direction, axis, -self.direction[axis]),
        )
        level = moved(point, axis, self.at[axis] - point[axis])
        within = self.same + PLACED * math.dist(self.at, level)
        if (t := place_on(self.at, across, level, within)) is None:
            return None
        return moved(point, axis, along(self.at, self.direction, t)[axis] - point[axis])

    def onto_pattern(self, bases: list[Point], axis: int) -> tuple[Point, Point] | None:
        """The end of this axis's search from which the next points lie on a line through a base."""
        lines = (line for line in self._patterns(bases, axis) if self.is_an_end(line[0]))
        return max(lines, key=lambda line: self._end(*line), default=None)

    def worse_end(self, bases: list[Point], axis: int) -> Point | None:
        """Any other such point. In a plane one point fits some end, so a whole search must."""
        lines = self._patterns(bases, axis)
        return next(
            (z for z, way in lines if self._end(z, way) >= self.index + FEWEST_POINTS), None
        )

    def _patterns(self, bases: list[Point], axis: int) -> Iterator[tuple[Point, Point]]:
        for base in bases:
            onward = offset(base, self.points.at[self.index])
            across = moved(onward, axis, -onward[axis])
            level = moved(self.at, axis, base[axis] - self.at[axis])
            t = place_on(base, across, level, self.same + PLACED * math.dist(base, level))
            if t:
                end = moved(self.at, axis, base[axis] + t * onward[axis] - self.at[axis])
                yield end, offset(base, end)


@per_trial
def searches_lines(trial: Trial) -> bool:
    """Whether the run begins with searches along two axes, or along one with no call at x0."""
    walk, axes = _Walk(trial), axes_of(trial)
    for axis in axes[: 2 if walk.at in walk.points.at[:FEWEST_POINTS] else 1]:
        start = walk.onto_axis(axis) if walk.index < len(walk.points) else None
        if start is None or walk.search(start, _unit(len(axes), axis)) <= FEWEST_POINTS:
            return False
    return len(axes) > 1


def _unit(n: int, axis: int) -> Point:
    return moved((0.0,) * n, axis, 1.0)


@per_trial
def line_reading(trial: Trial) -> Reading[LineDue]:
    walk, axes = _Walk(trial), axes_of(trial)
    points, base, searches, tested = walk.points, walk.at, 0, True

    def ends(due: LineDue | None = None) -> Reading[LineDue]:
        left = math.dist(base, walk.best)
        return Reading(
            due,
            due is not None,
            searches,
            1,
            left=left or None,
            settled=searches > len(axes) and left <= trial.eps,
            holds=trial.answered and walk.is_an_end(as_point(trial.answer)),
            searches=True,
        )

    # Any point fits some line. If the next search has one point too, neither was on its line.
    lone: LineDue | None = None
    by_chance: LineDue | None = None
    while walk.index < points.judged:
        first = None
        for axis in axes:
            start = walk.onto_axis(axis)
            if start is None or (tested and not walk.is_an_end(start)):
                due = LineDue(walk.index, None, 0, "axis", walk.best, axis, own_start=start)
                return ends(by_chance or due)
            first, tested, searches = first or start, True, searches + 1
            if walk.search(start, _unit(len(axes), axis)) > 1:
                lone = None
            by_chance = lone
            if walk.index >= points.judged:
                return ends()
        bases, wanted = [base, first or base], along(walk.best, offset(base, walk.best), 1.0)
        due = LineDue(walk.index, wanted, 0, "pattern", walk.best, base=base)
        if not (line := walk.onto_pattern(bases, axes[-1])):
            return ends(by_chance or replace(due, own_start=walk.worse_end(bases, axes[-1])))
        count = walk.search(*line)
        # A pattern move of a fixed length need not gain.
        base, tested, lone = line[0], count >= FEWEST_POINTS, due if count == 1 else None
    return ends()
