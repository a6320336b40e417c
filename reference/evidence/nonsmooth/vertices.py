"""Frank–Wolfe's iterates are the points whose gradients go to lmo. Other calls are a search's."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import stencils_of
from reference.evidence.nonsmooth.geometry import ANGLE, first, length, multiple, multiples, same
from reference.evidence.nonsmooth.run import Run, legible_calls, rows
from reference.evidence.trial import Trial, per_trial

# How many last gradients a scaled argument of lmo is compared with.
REACH = 3
# Between the student's differences and our reading of them.
ROUGH_ANGLE = 1e-3
# Point, gradient, and the index of the call.
Known = tuple[Vector, Vector, int]


@dataclass(frozen=True)
class Tour(Run):
    gradients: Matrix
    asked: Matrix
    """What lmo was given at each iterate. A last one that only the answer shows has none."""
    vertices: Matrix
    lmo_calls: list[int]
    eps: float
    misled: int | None
    """The first iterate at which lmo is given something else than the gradient."""

    @cached_property
    def moves(self) -> Matrix:
        return np.diff(self.points, axis=0)

    @cached_property
    def directions(self) -> Matrix:
        return np.asarray(self.vertices - self.points[: len(self.vertices)])

    @cached_property
    def gammas(self) -> Vector:
        """NaN for a step that is off the line to its vertex."""
        return multiples(self.moves, self.directions[: self.steps])

    @cached_property
    def gaps(self) -> Vector:
        """At the iterates before `misled`."""
        return np.asarray(-np.sum(self.gradients * self.directions, axis=1)[: self.misled])

    @cached_property
    def judged(self) -> int:
        """How many steps come before the first iterate that meets eps, or is misled. What follows
        eps is only waste."""
        ends = (first(self.gaps <= self.eps), self.misled, self.steps)
        return min(end for end in ends if end is not None)

    def goes_away(self, k: int) -> bool:
        """Whether step k, from 0, takes weight off the start or an earlier vertex and so goes
        downhill. The weight goes to all the others, or to the new vertex."""
        atoms = np.vstack([self.points[:1], self.vertices[:k]])
        ways = np.vstack([self.points[k] - atoms, self.vertices[k] - atoms])
        factors = multiples(np.broadcast_to(self.moves[k], ways.shape), ways)
        return bool(((factors > 0) & (ways @ self.gradients[k] < 0)).any())


@per_trial
def tour_of(trial: Trial) -> Tour:
    visits = _visits(trial)
    matched = [k for k, visit in enumerate(visits) if visit[2]]
    # Code may measure the set before it begins, and about as many calls go along the axes.
    if len(matched) > 1 and 2 * len(matched) > len(visits) - matched[1]:
        visits = [visits[matched[0]], *visits[matched[1] :]]
    points = [known[0] for known, _, _ in visits]
    calls, lmo_calls = [known[2] for known, _, _ in visits], [index for _, index, _ in visits]
    vertices = [np.asarray(trial.log.calls[index].value) for index in lmo_calls]
    if trial.answered and points and not any(same(x, trial.answer) for x in points[::-1]):
        factor = multiple(trial.answer - points[-1], vertices[-1] - points[-1])
        if factor is not None:
            points.append(trial.answer)
            calls.append(lmo_calls[-1])
    return Tour(
        rows(points, trial),
        calls,
        rows([known[1] for known, _, _ in visits], trial),
        rows([np.asarray(trial.log.calls[index].point) for index in lmo_calls], trial),
        rows(vertices, trial),
        lmo_calls,
        trial.eps,
        next((k for k, visit in enumerate(visits) if not visit[2]), None),
    )


def _visits(trial: Trial) -> list[tuple[Known, int, bool]]:
    """Each call to lmo with its gradient, and whether it was given that. Without repeats."""
    stencils = {each.calls[0]: each for each in stencils_of(trial)}
    angle = ROUGH_ANGLE if stencils else ANGLE
    visits: list[tuple[Known, int, bool]] = []
    recent: list[Known] = []
    by_value: dict[bytes, Known] = {}
    for index, call in enumerate(legible_calls(trial)):
        if stencil := stencils.get(index):
            recent.append((stencil.centre, stencil.derivative, index))
        elif call.oracle == "grad":
            recent.append((np.asarray(call.point), np.asarray(call.value), index))
            by_value[recent[-1][1].tobytes()] = recent[-1]
        elif call.oracle == "lmo" and recent:
            given = np.asarray(call.point)
            alike = (
                each
                for each in recent[: -REACH - 1 : -1]
                if length(given) and (multiple(given / length(given), each[1], angle) or 0) > 0
            )
            found = by_value.get(given.tobytes()) or next(alike, None)
            if not (found and visits and visits[-1][2] and same(found[0], visits[-1][0][0])):
                visits.append((found or recent[-1], index, found is not None))
    return visits
