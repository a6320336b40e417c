"""Iterates of a method that searches along a line from each of them."""

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import FARTHEST, OFF_RAY, ROUNDING, SHORTEST_STEP
from reference.evidence.trial import Trial

_WINDOW = 96


def along_rays(trial: Trial) -> tuple[list[Vector], list[Vector]]:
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
