"""Iterates of a method that searches along a line from each of them."""

from collections.abc import Iterator

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.call_log import CallLog
from reference.evidence.differences import plain_log
from reference.evidence.iterates import ray_ends
from reference.evidence.iterates.path import FARTHEST, OFF_RAY, ROUNDING, SHORTEST_STEP
from reference.evidence.trial import Trial

_WINDOW = 96


def along_rays(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """Each iterate is the last point at which the gradient was asked for before the calls left
    the ray from the previous one. Calls at an earlier iterate are passed over. `ray_ends` tells
    of the rays that hold no step, or several."""
    points, name_of, asked = _telling_calls(plain_log(trial))
    if not asked.any():
        return [], []
    left = np.zeros(name_of.max() + 1, dtype=bool)
    here = int(np.argmax(asked))
    iterates = [points[here]]
    tried: list[Vector] = []
    later = iter(np.flatnonzero(asked).tolist())
    astray = ray_ends.goes_astray(trial)
    while True:
        left[name_of[here]] = True
        for stretch in _stretches(points, here, name_of, left):
            ahead, along, is_last = stretch
            ends = (asked[ahead] & (np.abs(along) > SHORTEST_STEP)).nonzero()[0]
            # A stuck run stays on one line to the end, which need not be read for each step anew.
            if astray and ends.size > 1 and ray_ends.of_first_search(along, ends).size == 1:
                break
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


def _telling_calls(log: CallLog) -> tuple[Matrix, np.ndarray, np.ndarray]:
    """Of each call to grad and each first call to f at a point: the point, a number that names
    that point, and whether the call is to grad."""
    names: dict[bytes, int] = {}
    name_of, asked, valued = [], [], set()
    for oracle, point, _, _, _ in log.to("f", "grad"):
        name = names.setdefault(np.asarray(point, float).tobytes(), len(names))
        if oracle == "f":
            if name in valued:
                continue
            valued.add(name)
        name_of.append(name)
        asked.append(oracle == "grad")
    rows = np.array(name_of, dtype=int)
    distinct = np.frombuffer(b"".join(names)).reshape(len(names) or 1, -1)
    return distinct.take(rows, axis=0), rows, np.array(asked, dtype=bool)


def _stretches(
    points: Matrix, start: int, name_of: np.ndarray, left: np.ndarray
) -> Iterator[tuple[np.ndarray, Vector, bool]]:
    """Ever more of the calls after `start`, while they stay on one line, less those at points that
    were `left`. With them come their signed distances, and whether the log ends on that line."""
    noise, window = ROUNDING * max(float(np.abs(points[start]).max()), 1e-3), _WINDOW
    while True:
        rows = (~left[name_of[start + 1 : start + 1 + window]]).nonzero()[0] + (start + 1)
        offsets = points.take(rows, axis=0) - points[start]
        lengths = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        if (moved := (lengths > SHORTEST_STEP).nonzero()[0]).size:
            first = int(moved[0])
            unit = offsets[first] / lengths[first]
            along = offsets @ unit
            allowed = lengths * (OFF_RAY + noise / lengths[first]) + noise
            on = (np.abs(offsets - along[:, None] * unit) <= allowed[:, None])[first:].ravel()
            if not on[off := int(on.argmin())]:
                end = first + off // unit.size
                yield rows[:end], along[:end], False
                return
        else:
            along = np.zeros(len(rows))
        is_last = start + 1 + window >= len(points)
        yield rows, along, is_last
        if is_last:
            return
        window *= 4
