"""Methods that try a model's step and then take or refuse it: what they tried, and from where."""

from dataclasses import dataclass

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.trial import Trial

# A run that never stops would otherwise outvote all the others.
MOST_PROPOSALS = 80
# Below this length rounding decides both the direction of a step and the sign of its gain.
SHORTEST = 1e-7
# A rise in f by less than this share may be rounding.
RISE = 1e-9


@dataclass(frozen=True)
class Proposal:
    base: Vector
    step: Vector
    gain: float
    """How much lower f is at the end of the step."""
    failed: bool

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.step))


def proposals(trial: Trial, value: str, model: str) -> list[Proposal]:
    """Each new point given to the oracle `value` is tried from the last one given to `model`."""
    key = ("proposed steps", value, model)
    if key not in trial.derived:
        trial.derived[key] = _read(trial, value, model)
    found: list[Proposal] = trial.derived[key]
    return found


def _read(trial: Trial, value: str, model: str) -> list[Proposal]:
    f, base = trial.case.problem.f, trial.case.arguments["x0"]
    found: list[Proposal] = []
    seen, height = {base.tobytes()}, f(base)
    for call in trial.log.to(value, model):
        point = np.asarray(call.point)
        if len(found) == MOST_PROPOSALS or not np.abs(point).max() < FARTHEST:
            break
        if point.tobytes() not in seen and np.linalg.norm(point - base) > SHORTEST:
            gain = height - f(point)
            found.append(Proposal(base, point - base, gain, not gain >= -RISE * abs(height)))
        seen.add(point.tobytes())
        if call.oracle == model:
            base, height = point, f(point)
    return found


# Damping that changes the system by less than this share of the gradient cannot be told from none.
UNDAMPED = 1e-5
# The share of the damping term that λDp may leave unexplained. Honest steps leave under 1e-5,
# shortened Gauss–Newton steps and gradient steps mostly over 1e-2.
MISFIT = 1e-3


def dampings_of(trial: Trial, run: list[Proposal]) -> Vector:
    """λ of each step for each of the three scalings D: 0 if undamped, NaN if no λ > 0 fits."""
    problem, found = trial.case.problem, np.zeros((len(run), 3))
    largest = np.zeros(problem.minimiser.size)
    for k, tried in enumerate(run):
        jacobian, p = problem.jac(tried.base), tried.step
        g, diagonal = problem.residual(tried.base) @ jacobian, np.sum(jacobian**2, axis=0)
        largest = np.maximum(largest, diagonal)
        term = -g - jacobian @ p @ jacobian
        if (size := np.linalg.norm(term)) <= UNDAMPED * np.linalg.norm(g):
            continue
        scaled = np.array([p, diagonal * p, largest * p])
        damping = scaled @ term / np.sum(scaled**2, axis=1)
        misfit = np.linalg.norm(term - damping[:, None] * scaled, axis=1)
        found[k] = np.where((misfit <= MISFIT * size) & (damping > 0), damping, np.nan)
    return found
