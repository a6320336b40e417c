"""Recovers a method's iterates from the call log."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.problems.smooth import Smooth
from worker.trial import Trial

# A point is on a ray while its distance from it is below this share of its distance along it,
# plus what rounding explains. Successive directions of honest methods differ by 1e-3 and more.
OFF_RAY = 1e-7
ROUNDING = 8 * np.finfo(float).eps
# A step shorter than this has lost its direction to rounding.
SHORTEST_STEP = 1e-11
FARTHEST = 1e100
_WINDOW = 96


@dataclass(frozen=True)
class Path:
    problem: Smooth
    points: Matrix
    """The iterates, one a row."""
    tried: list[Vector]
    """For each step, the multiples of it at which the line search looked, where that is known."""

    def __len__(self) -> int:
        return max(len(self.points) - 1, 0)

    @cached_property
    def steps(self) -> Matrix:
        return np.diff(self.points, axis=0)

    @cached_property
    def gradients(self) -> Matrix:
        return np.array([self.problem.grad(x) for x in self.points]).reshape(self.points.shape)

    @cached_property
    def errors(self) -> Vector:
        """Distances to the minimiser in the energy norm, in which the theory's bounds hold."""
        offsets = self.points - self.problem.minimiser
        return np.sqrt(np.sum((offsets @ self.problem.curvature) * offsets, axis=1))


Rule = str | Callable[[Trial], tuple[list[Vector], list[Vector]]]


def path_of(trial: Trial, rule: Rule) -> Path:
    """By a rule named in `_RULES`, or by a function that gives the iterates and `Path.tried`."""
    key = ("path", rule)
    if key not in trial.derived:
        points, tried = (_RULES[rule] if isinstance(rule, str) else rule)(trial)
        if trial.answered and np.ndim(trial.answer) == 1:
            points = _moving([*points, trial.answer])
        problem = trial.case.problem
        rows = np.array(points).reshape(-1, problem.minimiser.size)
        tried = (tried + [np.empty(0)] * len(rows))[: max(len(rows) - 1, 0)]
        trial.derived[key] = Path(problem, rows, tried)
    path: Path = trial.derived[key]
    return path


def cosines(first: Matrix, second: Matrix) -> Vector:
    """Row by row; NaN where either is zero."""
    lengths = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return np.asarray(np.sum(first * second, axis=1) / lengths)


def _moving(points: list[Vector]) -> list[Vector]:
    """Up to the first point that has run away, without those that stay in place."""
    kept: list[Vector] = []
    for point in points:
        if not np.abs(point).max() < FARTHEST:
            break
        if not kept or np.abs(point - kept[-1]).max() > SHORTEST_STEP:
            kept.append(point)
    return kept


def _at_calls_to(oracle: str) -> Callable[[Trial], tuple[list[Vector], list[Vector]]]:
    return lambda trial: (_moving(list(trial.log.points(oracle))), [])


def _along_rays(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """Each iterate is the last point at which the gradient was asked for before the calls left
    the ray from the previous one."""
    calls = trial.log.to("f", "grad")
    points = trial.log.points("f", "grad")
    asked = np.flatnonzero([call.oracle == "grad" for call in calls])
    if not asked.size:
        return [], []
    here = int(asked[0])
    iterates, tried = [points[here]], []
    while (later := asked[np.searchsorted(asked, here, side="right") :]).size:
        along = _run_along_ray(points, here)
        on_ray = later[: np.searchsorted(later, here + along.size, side="right")]
        on_ray = on_ray[np.abs(along[on_ray - here - 1]) > SHORTEST_STEP]
        following = int(on_ray[-1] if on_ray.size else later[0])
        if not np.abs(points[following]).max() < FARTHEST:
            break
        if np.abs(points[following] - iterates[-1]).max() > SHORTEST_STEP:
            iterates.append(points[following])
            looked = along[: following - here]
            tried.append(looked / looked[-1] if on_ray.size else np.empty(0))
        here = following
    return iterates, tried


def _run_along_ray(points: Matrix, start: int) -> Vector:
    """Signed distances from `points[start]` of the calls after it, while they stay on one line."""
    noise, window = ROUNDING * max(float(np.abs(points[start]).max()), 1e-3), _WINDOW
    while True:
        offsets = points[start + 1 : start + 1 + window] - points[start]
        lengths = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        first = int(np.argmax(lengths > SHORTEST_STEP))
        if lengths[first] > SHORTEST_STEP:
            unit = offsets[first] / lengths[first]
            along = offsets @ unit
            aside = np.abs(offsets - along[:, None] * unit).max(axis=1)
            off = ~(aside <= lengths * (OFF_RAY + noise / lengths[first]) + noise)
            off[:first] = False
            if off.any():
                return np.asarray(along[: int(np.argmax(off))])
        else:
            along = np.zeros(len(offsets))
        if len(offsets) < window:
            return np.asarray(along)
        window *= 4


def _along_axes(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """While the calls vary one coordinate they are a search; its result is
    the value that the coordinate has when another one changes, evaluated or not."""
    x, axis = trial.case.arguments["x0"], None
    points = trial.log.points("f", "grad").reshape(-1, x.size)
    if trial.answered:
        points = np.vstack([points, trial.answer])
    lost = np.flatnonzero(~(np.abs(points).max(axis=1, initial=0) < FARTHEST))
    points = points[: lost[0]] if lost.size else points
    iterates = [x]

    def reach(point: Vector) -> Vector:
        if np.abs(point - iterates[-1]).max() > SHORTEST_STEP:
            iterates.append(point)
        return point

    for point in points[_turns(np.vstack([x, points]))]:
        if axis is not None:
            settled = x.copy()
            settled[axis] = point[axis]
            if np.abs(point - settled).max() <= SHORTEST_STEP:
                continue
            x = reach(settled)
        changed = np.flatnonzero(np.abs(point - x) > SHORTEST_STEP)
        axis = int(changed[0]) if changed.size == 1 else None
        if axis is None:
            x = reach(point)
    return iterates, []


def _turns(points: Matrix) -> np.ndarray:
    """Which of the moves between these points do not just go on along the previous move's axis."""
    changed = np.abs(np.diff(points, axis=0)) > SHORTEST_STEP
    turns = np.ones(len(changed), dtype=bool)
    turns[1:] = (changed[1:] != changed[:-1]).any(axis=1) | (changed[1:].sum(axis=1) > 1)
    return turns


_RULES = {
    "axes": _along_axes,
    "rays": _along_rays,
    # Newton's iterates can lie on one line, which the rule of rays would take for one search.
    "hessians": _at_calls_to("hess"),
    "gradients": _at_calls_to("grad"),
    "jacobians": _at_calls_to("jac"),
}
