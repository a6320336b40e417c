"""Follows Hooke–Jeeves with the steps and the acceleration that the run shows."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from reference.evidence.direct.points import (
    Point,
    along,
    as_point,
    error_of,
    lower,
    offset,
    place_on,
    points_of,
    tolerance,
)
from reference.evidence.direct.reading import Due, Reading, follow, likeliest
from reference.evidence.trial import Trial, per_trial

# Of a step. Steps and factors are read from the run, so none is rounded.
PLACED = 1e-6
# Doubts. A textbook's variant decides a tie only. A new constant fits any one point, or two.
VARIANT, NEW_CONSTANT = 0.01, 2.1
# `f(trial) < f(y)` asks for y after the trial, and a comparison of three values after both.
CENTRE_WITHIN = 3
# A pattern move that is this share of the last move is none.
LEAST_FACTOR = 1e-3
# Explorations. An axis whose own step has shrunk early can hold a right run up in a curved valley.
LONG_STALL = 50


class Steps(NamedTuple):
    sizes: tuple[float, ...]
    """By axis; 0 until the run has shown it."""
    shrink: float = 0.5
    growth: float = 2.0
    """The last factors seen."""


class Base(NamedTuple):
    """The state between explorations."""

    index: int  # type: ignore[assignment]
    doubt: float
    base: int
    steps: Steps
    failed: tuple[bool, ...]
    """The axes whose steps may shrink."""
    after: Literal["start", "success", "line", "pattern", "failure"] = "start"
    """A success, a search along the pattern, a failed pattern move, or a failure at the base."""
    anchor: int | None = None
    """The point from which a pattern move is due."""
    factor: float | None = None
    blind: bool | None = None
    """Whether trials about a pattern point are compared with the base."""
    other: int | None = None
    """The base before a success, or the point at which a pattern move failed."""
    moves: int = 0

    @property
    def key(self) -> Hashable:
        sizes = tuple(float(f"{size:.7g}") for size in self.steps.sizes)
        factor = self.factor and round(self.factor, 6)
        return (
            self.index,
            self.base,
            sizes,
            self.failed,
            self.after,
            self.anchor,
            factor,
            self.blind,
        )


class Exploration(NamedTuple):
    state: Base
    """With the index, doubt and steps as they stand."""
    point: Point
    at: int | None
    """That point's index, unless it has not been evaluated."""
    level: float
    centre: int | None
    failed: tuple[int, ...] = ()


@dataclass(frozen=True)
class PatternDue(Due):
    move: Literal["start", "trial", "shrink", "pattern"]
    state: Base
    exploration: Exploration | None = None
    axis: int = 0


def on_axis(start: Point, point: Point, same: float) -> tuple[int, float] | None:
    """The one coordinate in which they differ, and by how much."""
    moved = [(axis, d) for axis, d in enumerate(offset(start, point)) if abs(d) > same]
    return moved[0] if len(moved) == 1 else None


def moved(point: Point, axis: int, by: float) -> Point:
    return (*point[:axis], point[axis] + by, *point[axis + 1 :])


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e3 * PLACED)


@per_trial
def axes_of(trial: Trial) -> tuple[int, ...]:
    """In the order in which the run first moves along them, one at a time."""
    points, x0 = points_of(trial), as_point(trial.case.arguments["x0"])
    axes: list[int] = []
    for point in points.at:
        changes = enumerate(offset(x0, point))
        new = [axis for axis, d in changes if abs(d) > 4 * points.same and axis not in axes]
        if len(new) > 1 or len(axes := axes + new) == len(x0):
            break
    return tuple(dict.fromkeys([*axes, *range(len(x0))]))


class _Walk:
    def __init__(self, trial: Trial) -> None:
        self.points, self.eps = points_of(trial), trial.eps
        self.x0 = as_point(trial.case.arguments["x0"])
        self.same, self.axes = 4 * self.points.same, axes_of(trial)

    def moves(self, state: Base) -> Iterator[Base | PatternDue]:
        if state.anchor is None:
            base = state.base
            start = Exploration(state, self.points.at[base], base, self.points.values[base], base)
            yield from self._explore(state, start)
        else:
            yield from self._pattern(state, state.anchor)

    def _explore(self, state: Base, start: Exploration) -> Iterator[Base | PatternDue]:
        ways = [start]
        for axis in self.axes:
            onward: dict[Hashable, Exploration] = {}
            for way in ways:
                for each in self._axis(way, axis):
                    if isinstance(each, PatternDue):
                        yield each
                    else:
                        now = each.state
                        onward.setdefault((now.index, each.at, now.steps.sizes), each)
            ways = list(onward.values())
        for way in ways:
            if state.after == "failure" and way.state.steps.sizes == state.steps.sizes:
                yield self._no_shorter(state)
            else:
                yield from self._ended(way, from_base=state.anchor is None)

    def _no_shorter(self, state: Base) -> PatternDue:
        axis = self.axes[0]
        size = state.steps.sizes[axis] * state.steps.shrink
        wanted = moved(self.points.at[state.base], axis, size)
        return PatternDue(state.index, wanted, state.doubt - VARIANT, "shrink", state, axis=axis)

    def _past(self, way: Exploration, index: int) -> int:
        return index + (index == way.centre)

    def _axis(self, way: Exploration, axis: int) -> Iterator[Exploration | PatternDue]:
        index = self._past(way, way.state.index)
        for doubt, steps in self._steps(way, axis, index):
            state = way.state._replace(index=index, doubt=way.state.doubt + doubt, steps=steps)
            yield from self._trials(way._replace(state=state), axis)
        # An axis may be left alone once its step has come down to eps.
        if 0 < way.state.steps.sizes[axis] * way.state.steps.shrink <= self.eps:
            yield way._replace(state=way.state._replace(doubt=way.state.doubt + VARIANT))

    def _steps(self, way: Exploration, axis: int, index: int) -> Iterator[tuple[float, Steps]]:
        """The step as it was, as the next point shows it, and as the last factors would make it."""
        state, steps = way.state, way.state.steps
        old, shown = steps.sizes[axis], 0.0
        if index < len(self.points):
            move = on_axis(way.point, self.points.at[index], self.same)
            shown = abs(move[1]) if move and move[0] == axis else 0.0

        def sized(size: float) -> Steps:
            return steps._replace(sizes=(*steps.sizes[:axis], size, *steps.sizes[axis + 1 :]))

        if not old:
            yield 0.0, sized(shown)
            return
        yield 0.0, steps
        may_grow = state.after in ("success", "line")
        expected = 0.0 if state.after == "failure" else VARIANT
        if shown and not _close(shown, old):
            factor = shown / old
            if factor < 1 and state.failed[axis]:
                usual = state.after == "failure" or _close(factor, steps.shrink)
                yield expected if usual else NEW_CONSTANT, sized(shown)._replace(shrink=factor)
            elif factor > 1 and may_grow:
                usual = _close(factor, steps.growth) and state.moves > 1
                yield 1.1 if usual else NEW_CONSTANT, sized(shown)._replace(growth=factor)
        for factor, allowed in ((steps.shrink, state.failed[axis]), (steps.growth, may_grow)):
            if allowed and not _close(shown, old * factor) and self._knows(way, axis, old * factor):
                yield 1.1, sized(old * factor)

    def _knows(self, way: Exploration, axis: int, size: float) -> bool:
        trials = (moved(way.point, axis, side * size) for side in (1, -1))
        return any(self.points.take(each, self.same, way.state.index) for each in trials)

    def _trials(self, way: Exploration, axis: int) -> Iterator[Exploration | PatternDue]:
        state, points = way.state, self.points
        size = state.steps.sizes[axis]
        within = PLACED * size + self.same
        targets = moved(way.point, axis, size), moved(way.point, axis, -size)
        firsts = [points.take(each, within, state.index) if size else None for each in targets]
        if not any(firsts):
            yield PatternDue(
                state.index, targets[0] if size else None, state.doubt, "trial", state, way, axis
            )
        for first, other in zip(firsts, targets[::-1], strict=True):
            if not first:
                continue
            index, gains = self._past(way, first[1]), lower(points.values[first[0]], way.level)
            if True in gains:
                yield self._at(way, first[0], index)
            if second := points.take(other, within, index):
                best, index = min(first[0], second[0], key=points.values.__getitem__), second[1]
                if True in lower(points.values[second[0]], points.values[best]):
                    bests = dict.fromkeys((best, second[0]))
                else:
                    bests = dict.fromkeys((best,))
                for best in bests:
                    for gain in lower(points.values[best], way.level):
                        if gain:
                            yield self._at(way, best, index)
                        else:
                            now = state._replace(index=index)
                            yield way._replace(state=now, failed=(*way.failed, axis))
            elif False in gains:
                yield PatternDue(index, other, state.doubt, "trial", state, way, axis)

    def _at(self, way: Exploration, new: int, index: int) -> Exploration:
        state, points = way.state._replace(index=index), self.points
        return Exploration(state, points.at[new], new, points.values[new], way.centre, way.failed)

    def _ended(self, way: Exploration, *, from_base: bool) -> Iterator[Base]:
        values, base, end = self.points.values, way.state.base, way.at
        state = way.state._replace(
            index=self._past(way, way.state.index), moves=way.state.moves + 1
        )
        gains = (False,) if end is None or end == base else lower(values[end], values[base])
        # Code that has not evaluated the pattern point does not know that it is better.
        if False in gains or (state.blind and end == way.centre):
            failed = (True,) * len(self.axes)
            if from_base:
                yield state._replace(failed=failed, after="failure")
            else:
                yield state._replace(failed=failed, after="pattern", anchor=None, other=end)
        if end is None or True not in gains:
            return
        failed = tuple(axis in way.failed for axis in range(len(self.axes)))
        state = state._replace(base=end, failed=failed, after="success", anchor=base, other=base)
        yield state
        if not from_base:
            variant = state._replace(doubt=state.doubt + VARIANT)
            yield variant._replace(anchor=None)
            centre = way.centre
            if centre is not None and centre != end and True in lower(values[centre], values[base]):
                yield variant._replace(anchor=centre)

    def _pattern(self, state: Base, anchor: int) -> Iterator[Base | PatternDue]:
        points, base = self.points, self.points.at[state.base]
        direction = offset(points.at[anchor], base)
        within = PLACED * math.hypot(*direction) + self.same
        usual = state.factor or 1.0
        wanted = along(base, direction, usual)
        yield PatternDue(state.index, wanted, state.doubt - VARIANT, "pattern", state)
        for factor in self._factors(state, direction, within):
            fits = _close(factor, usual) or state.after == "line"
            doubt = 0.0 if fits else NEW_CONSTANT if state.factor else 0.5
            kept = state.factor if state.after == "line" else factor
            now = state._replace(doubt=state.doubt + doubt, factor=kept)
            yield from self._from_pattern(now, along(base, direction, factor), within)
        if state.after != "line":
            yield from self._line_search(state, direction, within)
        elif False in lower(min(points.values[: state.index]), points.values[state.base]):
            yield state._replace(anchor=None, after="pattern", failed=(True,) * len(self.axes))

    def _factors(self, state: Base, direction: Point, within: float) -> list[float]:
        """The last one, and those that make the next point the pattern point or a trial from it."""
        points, base, axis = self.points, self.points.at[state.base], self.axes[0]
        found: list[float | None] = [state.factor or 1.0]
        if state.after == "line":
            lowest = sorted(range(state.index), key=points.values.__getitem__)[:CENTRE_WITHIN]
            found = [place_on(base, direction, points.at[k], within) for k in lowest]
        for point in points.at[state.index : state.index + 1]:
            found.append(place_on(base, direction, point, within))
            across = moved(direction, axis, -direction[axis])
            if math.hypot(*across) > self.same:
                level = moved(point, axis, base[axis] - point[axis])
                found.append(place_on(base, across, level, within))
            else:
                for side in (1, -1):
                    centre = moved(point, axis, side * state.steps.sizes[axis])
                    found.append(place_on(base, direction, centre, within))
        least = 0.0 if state.after == "line" else LEAST_FACTOR
        factors: list[float] = []
        for factor in found:
            if factor and factor > least and not any(abs(factor - f) <= PLACED for f in factors):
                factors.append(factor)
        return factors

    def _from_pattern(
        self, state: Base, point: Point, within: float
    ) -> Iterator[Base | PatternDue]:
        points, index = self.points, state.index
        at = index if points.take(point, within, index) == (index, index + 1) else None
        if state.after == "line" or at is None:
            # A search's last points may be closer together than any tolerance.
            at = points.find(point, self.same if state.after == "line" else within)
        if at is not None and at > index + 2 * len(self.axes):
            at = None
        point = point if at is None else points.at[at]
        if at is not None and at < index + CENTRE_WITHIN and not state.blind:
            seen = state._replace(blind=False)
            yield from self._explore(seen, Exploration(seen, point, at, points.values[at], at))
            if at <= index and False in lower(points.values[at], points.values[state.base]):
                yield seen._replace(
                    index=index + (at == index),
                    doubt=state.doubt + VARIANT,
                    failed=(True,) * len(self.axes),
                    after="pattern",
                    anchor=None,
                    other=at,
                )
        if state.blind is not False:
            doubt = 0.0 if state.blind else VARIANT + (at is None)
            blind = state._replace(blind=True, doubt=state.doubt + doubt)
            start = Exploration(blind, point, at, points.values[state.base], at)
            yield from self._explore(blind, start)

    def _line_search(self, state: Base, direction: Point, within: float) -> Iterator[Base]:
        points, base, end = self.points, self.points.at[state.base], state.index
        while end < len(points):
            t = place_on(base, direction, points.at[end], within)
            if t is None or (end == state.index and t <= 0):
                break
            end += 1
        # Where the pattern runs along an axis, the first trials after the search are on its line.
        first = points.take(along(base, direction, state.factor or 1.0), within, state.index)
        fewest = 1 if first and first[0] < state.index else 2
        for index in range(max(end - CENTRE_WITHIN, state.index + fewest), end + 1):
            yield state._replace(index=index, doubt=state.doubt + NEW_CONSTANT, after="line")


def _first(walk: _Walk) -> Base:
    start, n = walk.points.find(walk.x0, walk.same), len(walk.axes)
    return Base(0, 0.0, start or 0, Steps((0.0,) * n), (False,) * n)


def _differ(steps: Steps) -> bool:
    return not _close(min(steps.sizes), max(steps.sizes))


@per_trial
def last_steps(trial: Trial) -> Steps | None:
    """Those of the last exploration, if the run keeps to the method to its very end."""
    walk = _Walk(trial)
    _, ends = follow([_first(walk)], walk.moves, len(walk.points), to_the_end=True)
    whole = [end for end in ends if end.index >= len(walk.points)]
    return min(whole, key=lambda end: end.doubt).state.steps if whole else None


@per_trial
def pattern_reading(trial: Trial) -> Reading[PatternDue]:
    walk = _Walk(trial)
    points, first = walk.points, _first(walk)
    start = points.find(walk.x0, walk.same)
    if start is None or start >= CENTRE_WITHIN:
        return Reading(PatternDue(0, walk.x0, 0, "start", first), bool(len(points)), 0, 1)
    misses = trial.answered and error_of(trial, trial.answer) > tolerance(trial)
    goal = len(points) if misses else points.judged
    done, ends = follow([first], walk.moves, goal, to_the_end=goal == len(points))
    if done:
        return Reading(None, False, done.moves, 1, own_steps=_differ(done.steps))
    if not ends:
        return Reading(None, False, 0, 1)
    ends = likeliest(ends, goal)
    due, states = ends[0], [end.state for end in ends]
    bases = [(s.base, s.other if s.after == "success" else None) for s in states]
    gained = any(
        old is not None and points.values[old] - points.values[new] <= trial.eps
        for new, old in bases
    )
    highest = max(points.errors[k] for pair in bases for k in pair if k is not None)
    # The last step that was used is one shrink longer than the one that is tested.
    sizes = [max(state.steps.sizes) * state.steps.shrink for state in states]
    short = 0 < min(sizes) <= trial.eps * (1 + 1e3 * PLACED)
    return Reading(
        due,
        due.index < points.judged,
        due.state.moves,
        1,
        left=max(due.state.steps.sizes) or None,
        settled=gained or short,
        stalled=short and due.state.moves >= LONG_STALL,
        own_steps=_differ(due.state.steps),
        holds=trial.answered and error_of(trial, trial.answer) <= highest + trial.eps,
        offers=tuple(end.wanted for end in ends if end.wanted),
    )
