"""Which moves of a run are projections of a step along the antigradient."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.call_log import Call
from reference.evidence.constrained.searches import MOST_CALLS_READ
from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import FARTHEST, SHORTEST_STEP
from reference.evidence.trial import Trial, per_trial

# Rounding leaves under 1e-14 off a line or outside the set; the shortest steps are about 1e-7.
ROUNDING = 1e-12
OFF_LINE = 1e-6
# A line search may go back this many calls to a gradient or a projection that it kept.
MEMORY = 64


class Visit(NamedTuple):
    """A new point at which the gradient was asked for, or the answer."""

    point: Vector
    gradient: Vector
    residual: float
    alpha: float | None
    """Of the projected step that leads here, times the share of it that was taken."""
    projections: list[Call]
    """The calls to `project` from here until the next visit."""


class Walk(NamedTuple):
    iterations: int
    moves: int
    """New points at which the gradient was asked for, up to the first that meets eps."""
    explained: int
    visits: Sequence[Visit] = ()
    """Numbered like the trace, to the end of the run."""
    met: int | None = None
    """The first visit that meets eps."""
    origins: frozenset[bytes] = frozenset()
    """The points from which a step along the antigradient was projected."""

    @property
    def strays(self) -> list[int]:
        """The judged moves that no projected step explains."""
        return [k for k in range(1, self.moves + 1) if self.visits[k].alpha is None]


class _Ray(NamedTuple):
    start: Vector
    heading: Vector
    alpha: float


def residual_at(trial: Trial, x: Vector, gradient: Vector | None = None) -> float:
    """‖x − project(x − grad(x))‖."""
    gradient = trial.case.problem.grad(x) if gradient is None else gradient
    residual = float(np.linalg.norm(x - trial.case.arguments["project"].function(x - gradient)))
    return residual if np.isfinite(residual) else np.inf


def multiple_of(offset: Vector, heading: Vector) -> float | None:
    """How many times `heading` makes `offset`, if they are parallel."""
    along = float(offset.dot(heading) / heading.dot(heading))
    aside = offset - along * heading
    return (
        along
        if aside.dot(aside) ** 0.5 <= OFF_LINE * offset.dot(offset) ** 0.5 + ROUNDING
        else None
    )


@per_trial
def walk_of(trial: Trial) -> Walk:
    """An iterate is a point whose antigradient ray holds an argument of `project`."""
    rays: deque[_Ray] = deque(maxlen=MEMORY)
    chords: deque[_Ray] = deque(maxlen=MEMORY)
    projected: dict[bytes, float] = {}
    seen: set[bytes] = set()
    origins: set[bytes] = set()
    visits: list[Visit] = []
    met, idle, fresh = None, 0, False
    for call in _calls(trial):
        point, value = np.asarray(call.point), np.asarray(call.value)
        if call.oracle == "project":
            if visits:
                visits[-1].projections.append(call)
            if ray := _through(point, rays):
                # A run that goes on at a fixed point has no new iterates to count.
                idle += fresh and met is not None and ray.start.tobytes() in origins
                fresh = False
                origins.add(ray.start.tobytes())
                chords.appendleft(_Ray(ray.start, value - ray.start, ray.alpha))
                projected[value.tobytes()] = ray.alpha
            continue
        if not np.abs(point).max() < FARTHEST:
            break
        key = point.tobytes()
        if not visits or (
            key not in seen and np.abs(point - visits[-1].point).max() > SHORTEST_STEP
        ):
            alpha = projected.get(key) or ((chord := _through(point, chords)) and chord.alpha)
            visits.append(Visit(point, value, residual_at(trial, point, value), alpha or None, []))
            if met is None and visits[-1].residual <= trial.eps + ROUNDING:
                met = len(visits) - 1
        fresh = True
        seen.add(key)
        rays.appendleft(_Ray(point, -value, 1.0))
    moves = max(len(visits) - 1, 0) if met is None else met
    explained = sum(each.alpha is not None for each in visits[1 : moves + 1])
    return Walk(len(origins) + idle, moves, explained, visits, met, frozenset(origins))


def _calls(trial: Trial) -> list[Call]:
    """The answer stands last, as if its gradient were asked for, if the whole run is read."""
    log = plain_log(trial)
    if not trial.answered:
        return [call for call in log.calls[:MOST_CALLS_READ] if call.oracle != "f"]
    answer = Call("grad", trial.answer, trial.case.problem.grad(trial.answer))
    whole = log is trial.log or len(trial.log) <= MOST_CALLS_READ
    return [*log.to("grad", "project"), *[answer] * whole]


def _through(point: Vector, rays: deque[_Ray]) -> _Ray | None:
    """The latest ray that passes through the point, with its `alpha` scaled to reach it."""
    if not rays:
        return None
    if (along := multiple_of(point - rays[0].start, rays[0].heading) or 0) > 0:
        return rays[0]._replace(alpha=rays[0].alpha * along)
    starts, headings = np.array([ray[:2] for ray in rays]).transpose(1, 0, 2)
    offsets = point - starts
    alongs = np.sum(offsets * headings, axis=1) / np.sum(headings**2, axis=1)
    asides = np.linalg.norm(offsets - alongs[:, None] * headings, axis=1)
    on = (alongs > 0) & (asides <= OFF_LINE * np.linalg.norm(offsets, axis=1) + ROUNDING)
    k = int(np.argmax(on))
    return rays[k]._replace(alpha=rays[k].alpha * float(alongs[k])) if on[k] else None
