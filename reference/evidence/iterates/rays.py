"""Iterates of a method that searches along a line from each of them."""

from collections.abc import Callable

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates import ray_ends
from reference.evidence.iterates.path import FARTHEST, OFF_RAY, ROUNDING, SHORTEST_STEP
from reference.evidence.trial import Trial

_WINDOW = 96


def along_rays(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """Each iterate is the last point at which the gradient was asked for before the calls left
    the ray from the previous one. Calls at an earlier iterate are passed over. `ray_ends` tells
    of the rays that hold no step, or several."""
    log = plain_log(trial)
    names: dict[bytes, int] = {}
    calls, known = [], set()
    for call in log.to("f", "grad"):
        name = names.setdefault(np.asarray(call.point).tobytes(), len(names))
        if call.oracle == "grad" or name not in known:
            calls.append((call.point, name, call.oracle == "grad"))
        if call.oracle == "f":
            known.add(name)
    if not any(is_gradient for *_, is_gradient in calls):
        return [], []
    points, name_of, asked = map(np.array, zip(*calls, strict=True))
    left = np.zeros(len(names), dtype=bool)
    here = int(np.argmax(asked))
    iterates = [points[here]]
    tried: list[Vector] = []
    later = iter(np.flatnonzero(asked).tolist())
    astray = ray_ends.goes_astray(trial)
    while True:
        left[name_of[here]] = True
        ahead, along, is_last = _run_along_ray(points, here, lambda rows: ~left[name_of[rows]])
        ends = np.flatnonzero(asked[ahead] & (np.abs(along) > SHORTEST_STEP))
        if ends.size and astray:
            ends = ray_ends.of_first_search(along, ends)
            if ray_ends.shrinks_to_nothing(along, ends, asked[ahead]):
                here = int(ahead[asked[ahead]][-1])
                continue
            if is_last and not asked[ahead[ends[-1] + 1 :]].any():
                returns = int((asked & (name_of == name_of[here]))[ahead[ends[0]] :].sum())
                if ray_ends.holds_no_step(trial, points[here], along, ends, returns):
                    return iterates, tried
        if ends.size:
            following, looked = int(ahead[ends[-1]]), along[: ends[-1] + 1] / along[ends[-1]]
        else:
            following = next((k for k in later if k > here and not left[name_of[k]]), -1)
            looked = np.empty(0)
        if following < 0 or not np.abs(points[following]).max() < FARTHEST:
            return iterates, tried
        if np.abs(points[following] - iterates[-1]).max() > SHORTEST_STEP:
            iterates.append(points[following])
            tried.append(looked)
        here = following


def _run_along_ray(
    points: Matrix, start: int, counts: Callable[[np.ndarray], np.ndarray]
) -> tuple[np.ndarray, Vector, bool]:
    """The calls that count after `start` while they stay on one line, their signed distances,
    and whether the log ends on that line."""
    noise, window = ROUNDING * max(float(np.abs(points[start]).max()), 1e-3), _WINDOW
    while True:
        rows = np.arange(start + 1, min(start + 1 + window, len(points)))
        rows = rows[counts(rows)]
        offsets = points[rows] - points[start]
        lengths = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        along = np.zeros(len(rows))
        if (moved := np.flatnonzero(lengths > SHORTEST_STEP)).size:
            first = moved[0]
            unit = offsets[first] / lengths[first]
            along = offsets @ unit
            aside = np.abs(offsets - along[:, None] * unit).max(axis=1)
            off = ~(aside <= lengths * (OFF_RAY + noise / lengths[first]) + noise)
            off[:first] = False
            if off.any():
                return rows[: np.argmax(off)], along[: np.argmax(off)], False
        if start + 1 + window >= len(points):
            return rows, along, True
        window *= 4
