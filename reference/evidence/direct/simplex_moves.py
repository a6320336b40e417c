"""The forms of Nelder–Mead, and the ways in which one iteration goes on from a simplex."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Literal, NamedTuple, TypeVar

from reference.evidence.direct.points import (
    Point,
    Points,
    along,
    lower,
    offset,
    place_on,
)
from reference.evidence.direct.reading import Due, Poor

T = TypeVar("T")
Move = Literal["reflection", "expansion", "outside", "inside", "shrink"]

# Of the distance from the worst vertex to the centroid. Coefficients are read, so none is rounded.
PLACED = 1e-6
# The least, the usual and the greatest of each coefficient, as the statement gives them.
COEFFICIENTS: dict[Move, tuple[float, float, float]] = {
    "reflection": (0.7, 1.0, 2.0),
    "expansion": (1.1, 2.0, 4.0),
    "outside": (0.1, 0.5, 0.9),
    "inside": (0.1, 0.5, 0.9),
    "shrink": (0.1, 0.5, 0.9),
}
# Three unused points of the last iteration, two centroids, and three of this one.
MOST_SKIPPED = 8


class Form(NamedTuple):
    """The choices in which textbooks differ."""

    expansion_beats: Literal["reflected", "best", "nothing"] = "reflected"
    between: tuple[Move, ...] = ("outside",)
    """What is tried when the reflected point is better than the worst vertex only."""
    worse: tuple[Move, ...] = ("inside",)
    """And when it is not even that. With nothing to try, the simplex shrinks."""
    contraction_beats: Literal["both", "worst", "nothing"] = "both"
    swaps: bool = False
    """Whether such a reflected point is a vertex of the simplex that shrinks."""


USUAL = Form()
_TRIED: list[tuple[tuple[Move, ...], tuple[Move, ...]]] = [
    (("outside",), ("inside",)),
    (("inside",), ("inside",)),
    (("outside", "inside"), ("inside",)),
    (("outside", "inside"), ("outside", "inside")),
    (("outside",), ()),
    (("inside",), ()),
]
FORMS = tuple(
    Form(expansion, *tried, contraction, swaps)  # type: ignore[arg-type]
    for expansion, tried, contraction, swaps in product(
        ("reflected", "best"), _TRIED, ("both", "worst", "nothing"), (False, True)
    )
    # A form must have some way to shrink.
    if contraction != "nothing" or not tried[1]
)
# Deb's book tests no new point. Half of that is a common slip, so it must explain every run.
UNTESTED = (Form("nothing", contraction_beats="nothing"),)


class Line(NamedTuple):
    """Through the worst vertex, at −1, and the centroid of the others."""

    worst: int
    centroid: Point
    direction: Point
    within: float


class Simplex(NamedTuple):
    index: int  # type: ignore[assignment]
    vertices: tuple[int, ...]
    forms: tuple[Form, ...]
    known: tuple[tuple[Move, float], ...] = ()
    """The coefficients that the run has shown."""
    moves: int = 0
    spare: tuple[int, ...] = ()
    before: "tuple[Simplex, Line] | None" = None
    assumed: float = 0.0
    poor: tuple[Poor, ...] = ()

    @property
    def doubt(self) -> float:
        """Spare points and a form other than the usual one decide ties only."""
        return self.assumed + (len(self.spare) + (self.forms[0] != USUAL)) / 1000

    @property
    def key(self) -> Hashable:
        return self.index, frozenset(self.vertices), self.forms, self.known


@dataclass(frozen=True)
class SimplexDue(Due):
    move: Move | Literal["start"]
    simplex: Simplex
    line: Line | None = None
    tried: tuple[int, ...] = ()
    """The iteration's points so far, the reflected one first."""


def centroid(points: Points, vertices: Iterable[int]) -> Point:
    rows = [points.at[k] for k in vertices]
    return tuple([sum(column) / len(rows) for column in zip(*rows, strict=True)])


def line_of(points: Points, vertices: tuple[int, ...], worst: int) -> Line:
    others = list(vertices)
    others.remove(worst)
    direction = offset(points.at[worst], centre := centroid(points, others))
    return Line(worst, centre, direction, PLACED * math.hypot(*direction) + 4 * points.same)


def replaced(vertices: tuple[int, ...], old: int, new: int) -> tuple[int, ...]:
    place = vertices.index(old)
    return (*vertices[:place], new, *vertices[place + 1 :])


def _ways(state: Simplex, decide: Callable[[Form], Iterable[T]]) -> Iterator[tuple[T, Simplex]]:
    """Each decision that some form makes, with the state narrowed to those forms."""
    groups: dict[T, list[Form]] = {}
    for form in state.forms:
        for way in decide(form):
            groups.setdefault(way, []).append(form)
    for way, forms in groups.items():
        yield way, state if len(groups) == 1 else state._replace(forms=tuple(forms))


class _Iteration:
    """The ways in which one iteration can go on from a simplex, with one vertex as the worst."""

    def __init__(self, points: Points, start: Simplex, worst: int) -> None:
        self.points, self.start = points, start
        self.line = line_of(points, start.vertices, worst)

    def ways(self) -> Iterator[Simplex | SimplexDue]:
        index = self.start.index
        while index < len(self.points) and self._is_centroid(index):
            index += 1
        state = self.start if index == self.start.index else self.start._replace(index=index)
        if not (found := self._seek(state, "reflection")):
            yield self._due(state, "reflection")
            return
        (reflected, state), values = found, self.points.values
        others = sorted(values[k] for k in self.start.vertices)[:-1]
        for best in lower(values[reflected], others[0]):
            if best:
                yield from self._expand(state, reflected)
                continue
            for good in lower(values[reflected], others[-1]):
                if good:
                    yield self._kept(state, reflected)
                else:
                    yield from self._contract(state, reflected)

    def _expand(self, state: Simplex, reflected: int) -> Iterator[Simplex | SimplexDue]:
        if not (found := self._seek(state, "expansion")):
            yield self._due(state, "expansion", reflected)
            return
        (expanded, state), values = found, self.points.values
        keeps = {
            "reflected": lower(values[expanded], values[reflected]),
            "best": lower(values[expanded], min(values[k] for k in state.vertices)),
            "nothing": (True,),
        }
        for keep, narrowed in _ways(state, lambda form: keeps[form.expansion_beats]):
            yield self._kept(narrowed, expanded if keep else reflected)

    def _contract(self, state: Simplex, reflected: int) -> Iterator[Simplex | SimplexDue]:
        gains = lower(self.points.values[reflected], self.points.values[self.line.worst])
        for (gain, moves), narrowed in _ways(
            state, lambda form: [(each, form.between if each else form.worse) for each in gains]
        ):
            tried = []
            if reflected >= self.start.index:
                worse: Literal["contracts", "shrinks"] = "contracts" if moves else "shrinks"
                poor = Poor(reflected, self.line.worst, "between" if gain else worse)
                narrowed = narrowed._replace(poor=(*narrowed.poor, poor))
            for move in moves:
                if not (found := self._seek(narrowed, move)):
                    yield self._due(narrowed, move, reflected)
                    break
                tried.append(found[0])
                narrowed = found[1]
            else:
                yield from self._test(narrowed, reflected, tried, gain)

    def _test(
        self, state: Simplex, reflected: int, tried: list[int], gain: bool
    ) -> Iterator[Simplex | SimplexDue]:
        values = self.points.values
        if not tried:
            yield from self._shrink(state, state.vertices, reflected)
            return
        new, worst = min(tried, key=values.__getitem__), self.line.worst
        keeps = {
            "both": lower(values[new], min(values[reflected], values[worst])),
            "worst": lower(values[new], values[worst]),
            "nothing": (True,),
        }
        for (keep, swap), narrowed in _ways(
            state,
            lambda form: [
                (k, form.swaps and gain and not k) for k in keeps[form.contraction_beats]
            ],
        ):
            if keep:
                yield self._kept(narrowed, new)
            else:
                vertices = replaced(state.vertices, worst, reflected if swap else worst)
                yield from self._shrink(narrowed, vertices, reflected, new)

    def _shrink(
        self, state: Simplex, vertices: tuple[int, ...], *tried: int
    ) -> Iterator[Simplex | SimplexDue]:
        points = self.points
        least = min(points.values[k] for k in vertices)
        for best in (k for k in vertices if False in lower(least, points.values[k])):
            origin = points.at[best]
            edges = [offset(origin, points.at[k]) for k in vertices if k != best]
            for sigma in self._sigmas(state, origin, edges):
                known = tuple((dict(state.known) | {"shrink": sigma}).items())
                targets = [along(origin, edge, sigma) for edge in edges]
                yield self._shrunk(state._replace(known=known), best, targets, tried)

    def _shrunk(
        self, state: Simplex, best: int, targets: list[Point], tried: tuple[int, ...]
    ) -> Simplex | SimplexDue:
        """The new vertices may come in any order."""
        index, vertices = state.index, [best]
        while targets:
            taken = ((self.points.take(each, self.line.within, index), each) for each in targets)
            if not (hit := next(((found, each) for found, each in taken if found), None)):
                # A misplaced contraction may lie on an edge, and look like a first shrink at once.
                guessed = len(tried) == 1 and "shrink" not in dict(self.start.known)
                doubt = state.doubt + guessed * (index - state.index)
                return SimplexDue(index, targets[0], doubt, "shrink", state, self.line, tried)
            (vertex, index), target = hit
            targets.remove(target)
            vertices.append(vertex)
        return self._next(state._replace(index=index), tuple(vertices))

    def _sigmas(self, state: Simplex, origin: Point, edges: list[Point]) -> list[float]:
        """The next point shows it, unless all the new vertices are known points."""
        if known := dict(state.known).get("shrink"):
            return [known]
        least, usual, greatest = COEFFICIENTS["shrink"]
        for point, edge in product(self.points.at[state.index : state.index + 1], edges):
            sigma = place_on(origin, edge, point, self.line.within)
            if sigma and least - PLACED <= sigma <= greatest + PLACED:
                return [sigma] if abs(sigma - usual) <= PLACED else [sigma, usual]
        return [usual]

    def _kept(self, state: Simplex, new: int) -> Simplex:
        return self._next(state, replaced(state.vertices, self.line.worst, new))

    def _next(self, state: Simplex, vertices: tuple[int, ...]) -> Simplex:
        before = self.start._replace(before=None), self.line
        return state._replace(vertices=vertices, moves=state.moves + 1, before=before)

    def _unit(self, state: Simplex, move: Move) -> float:
        """The place on the line that a coefficient of 1 gives."""
        if move in ("expansion", "outside"):
            return dict(state.known)["reflection"]
        return -1.0 if move == "inside" else 1.0

    def _target(self, state: Simplex, move: Move) -> Point:
        t = dict(state.known).get(move, COEFFICIENTS[move][1]) * self._unit(state, move)
        return along(self.line.centroid, self.line.direction, t)

    def _seek(self, state: Simplex, move: Move) -> tuple[int, Simplex] | None:
        """The move's point, which may come after centroids and points that are not used."""
        points, line, target = self.points, self.line, self._target(state, move)
        is_known, spare = move in dict(state.known), state.spare
        if is_known and (taken := points.take(target, line.within, state.index)):
            return taken[0], state._replace(index=taken[1])
        least, _, greatest = COEFFICIENTS[move]
        for k in range(state.index, min(state.index + MOST_SKIPPED, len(points))):
            t = place_on(line.centroid, line.direction, points.at[k], line.within)
            if is_known and math.dist(points.at[k], target) <= line.within:
                return k, state._replace(index=k + 1, spare=spare)
            coefficient = (t or 0.0) / self._unit(state, move)
            if not is_known and least - PLACED <= coefficient <= greatest + PLACED:
                known = (*state.known, (move, coefficient))
                return k, state._replace(index=k + 1, spare=spare, known=known)
            if not self._is_centroid(k):
                if not self._may_skip(state) or (t is None and not self._is_left_over(k)):
                    break
                spare = (*spare, k)
        taken = None if is_known else points.take(target, line.within, state.index)
        if not taken or move == "reflection":
            return None
        return taken[0], state._replace(index=taken[1])

    def _may_skip(self, state: Simplex) -> bool:
        """A contraction that is always refused would otherwise read as a shrink at once."""
        return bool(state.known) and any(form.worse for form in state.forms)

    def _is_centroid(self, k: int) -> bool:
        centres = self.line.centroid, centroid(self.points, self.start.vertices)
        earlier = [self.start.before[1].centroid] if self.start.before else []
        return any(
            math.dist(self.points.at[k], c) <= self.line.within for c in (*centres, *earlier)
        )

    def _is_left_over(self, k: int) -> bool:
        if not self.start.before:
            return False
        last = self.start.before[1]
        return place_on(last.centroid, last.direction, self.points.at[k], last.within) is not None

    def _due(self, state: Simplex, move: Move, *tried: int) -> SimplexDue:
        index, unused = state.index, move == "reflection" and self._may_skip(state)
        last = min(index + MOST_SKIPPED, len(self.points))
        while index < last and (self._is_centroid(index) or (unused and self._is_left_over(index))):
            index += 1
        target = self._target(state, move)
        return SimplexDue(index, target, state.doubt, move, state, self.line, tried)


def moves_from(points: Points, state: Simplex) -> Iterator[Simplex | SimplexDue]:
    greatest = max(points.values[k] for k in state.vertices)
    for worst in dict.fromkeys(state.vertices):
        if False in lower(points.values[worst], greatest):
            yield from _Iteration(points, state, worst).ways()
