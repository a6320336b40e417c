"""What the points of a run that has left the recurrence are made of."""

from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import moving
from reference.evidence.momentum.ahead import BORNE_OUT, SAME, Run, run_of
from reference.evidence.trial import Trial

# Of unit vectors: those that are nearer to dependent leave their weights to rounding.
INDEPENDENT = 1e-5
# Two calls a step, for as many steps as bear a reading out.
FIRST_CALLS = 2 * BORNE_OUT


class Mixture(NamedTuple):
    at: int
    """The call."""
    weights: Vector
    fits: bool | None
    """None where there are so few variables that any point would."""


def as_called(trial: Trial) -> Run:
    """The log alone cannot tell a test from a restart before a step that departs. Calls that all
    come from one place in the code are no tests. Lines pick a sentence, never a mark."""
    run, calls = run_of(trial), trial.log.calls[:FIRST_CALLS]
    places = [trial.log.lines.get(k) for k in range(1, len(calls))]
    if len(places) < 2 or not places[0] or any(each != places[0] for each in places):
        return run
    points = np.array(moving(list(trial.log.points("grad"))))
    known = {np.asarray(call.point).tobytes(): call.value for call in trial.log.calls}
    return Run(run.alpha, points, np.array([known[x.tobytes()] for x in points]))


def first_unbalanced(trial: Trial) -> Mixture | None:
    """The first call that is not x0 plus a combination of the gradients before it. The first
    weight is that of x0."""
    x0 = trial.case.arguments["x0"]
    parts = {b"": x0}
    for k, call in enumerate(trial.log.calls[:FIRST_CALLS]):
        found = _mixture(k, np.asarray(call.point), np.array(list(parts.values())))
        if found is None or found.fits is False or abs(found.weights[0] - 1) > INDEPENDENT:
            return found
        parts[np.asarray(call.point).tobytes()] = call.value
    return None


def _mixture(at: int, vector: Vector, parts: Matrix) -> Mixture | None:
    lengths = np.linalg.norm(parts, axis=1)
    if not (lengths.all() and np.isfinite([*lengths, *vector]).all()):
        return None
    weights, _, rank, _ = np.linalg.lstsq(parts.T / lengths, vector, rcond=INDEPENDENT)
    if rank < len(parts):
        return None
    weights = weights / lengths
    fits = np.linalg.norm(weights @ parts - vector) <= SAME * np.linalg.norm(vector)
    return Mixture(at, weights, bool(fits) if len(parts) < vector.size else None)
