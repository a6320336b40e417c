"""Iterates of a method that searches along a line from each of them."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates import ray_ends
from reference.evidence.iterates.path import FARTHEST, OFF_RAY, ROUNDING, SHORTEST_STEP, Path
from reference.evidence.trial import Trial

_WINDOW = 96
# Code that asks for the slope this often on one ray is searching with it.
SLOPE_TRIALS = 3
# A run that has lost its way keeps no pattern, so only its first few searches are compared.
FIRST_SEARCHES = 4


class _Leg(NamedTuple):
    """A stretch of calls along one line, up to the point that the run goes on from."""

    end: Vector
    looked: Vector
    """As in `Path.tried`."""
    searched: bool
    """Whether the end was tried, by its value or among several slopes, before it was taken."""
    bare: bool
    """Whether the first call of the stretch asks for the gradient at its end."""


def along_rays(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """Each iterate is the last point at which the gradient was asked for before the calls left
    the ray from the previous one. Calls at an earlier iterate are passed over. `ray_ends` has
    the rays that hold no step, or several."""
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
    legs = _past_dropped_trials(trial, list(_legs(trial, points, name_of, asked)))
    return [points[np.argmax(asked)], *(leg.end for leg in legs)], [leg.looked for leg in legs]


def _legs(trial: Trial, points: Matrix, name_of: np.ndarray, asked: np.ndarray) -> Iterator[_Leg]:
    left = np.zeros(name_of.max() + 1, dtype=bool)
    here = int(np.argmax(asked))
    last, astray = points[here], ray_ends.goes_astray(trial)
    later = iter(np.flatnonzero(asked).tolist())
    while True:
        left[name_of[here]] = True
        ahead, along, to_the_end = _run_along_ray(points, here, lambda rows: ~left[name_of[rows]])
        ends = np.flatnonzero(asked[ahead] & (np.abs(along) > SHORTEST_STEP))
        if ends.size and astray:
            ends = ray_ends.of_first_search(along, ends)
            if ray_ends.shrinks_to_nothing(along, ends, asked[ahead]):
                here = int(ahead[asked[ahead]][-1])
                continue
            if to_the_end and not asked[ahead[ends[-1] + 1 :]].any():
                again = asked[ahead[ends[0]] :] & (name_of[ahead[ends[0]] :] == name_of[here])
                if ray_ends.holds_no_step(trial, points[here], along, ends, int(again.sum())):
                    return
        if ends.size:
            following, end = int(ahead[ends[-1]]), ends[-1]
            valued = end > 0 and name_of[ahead[end - 1]] == name_of[following] and ends.size <= end
            searched = bool(valued) or ends.size >= SLOPE_TRIALS
            bare = ends[0] == 0 and bool(np.all(name_of[ahead[: end + 1]] == name_of[following]))
            leg = _Leg(points[following], along[: end + 1] / along[end], searched, bare)
        else:
            following = next((k for k in later if k > here and not left[name_of[k]]), -1)
            leg = _Leg(points[following], np.empty(0), searched=False, bare=False)
        if following < 0 or not np.abs(leg.end).max() < FARTHEST:
            return
        if np.abs(leg.end - last).max() > SHORTEST_STEP:
            last = leg.end
            yield leg
        here = following


def _past_dropped_trials(trial: Trial, legs: list[_Leg]) -> list[_Leg]:
    """Where every search is followed by a move that nothing has tested, that move ends the step,
    and the search had only ended at a trial point. A sound run that takes every other step at
    once never raises f with it."""
    pairs = list(islice(zip(legs[::2], legs[1::2], strict=False), FIRST_SEARCHES))
    if not pairs or not all(search.searched and move.bare for search, move in pairs):
        return legs
    ends = np.array([leg.end for pair in pairs for leg in pair])
    values = Path(trial.case.problem, ends, []).values
    if np.all(values[1::2] <= values[::2]):
        return legs
    kept: list[_Leg] = []
    for leg in legs:
        if kept and kept[-1].searched and leg.bare:
            kept[-1] = leg._replace(looked=np.empty(0))
        else:
            kept.append(leg)
    return kept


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
