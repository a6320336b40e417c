"""Frank–Wolfe's searches for γ: which of them aim at the least f, and whether they get there."""

from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.differences import stencils_of
from reference.evidence.nonsmooth.geometry import SAME_POINT, multiples
from reference.evidence.nonsmooth.run import rows
from reference.evidence.nonsmooth.vertices import tour_of
from reference.evidence.trial import Trial

# Later steps are too short for a search's error to stand out from its tolerance.
STEPS_READ = 8
# One or two points measure a curvature, and choose nothing.
FEWEST_POINTS = 3
# What a call leaves of the interval in the slowest usual search, which cuts off a third with two.
SLOWEST = 0.82
# Of γ. Backtracking by 0.95 leaves more between its points.
CLOSE = 0.02
# A search that ends on an interval of 0.1 takes no γ this far from its lowest point, and the vertex
# of a parabola keeps more than this share of that point's gain.
FAR, KEPT = 0.15, 0.9
# Of γ: the longest interval on which a search may end, and so its distance from the least f.
COARSEST = 0.1
# A search that ends with so many calls at one point has done all it can. A report makes fewer.
STANDSTILL = 8


class Search(NamedTuple):
    k: int
    """The step, from 0."""
    calls: list[int]
    """The first at each different point."""
    shares: Vector
    """Their γ; NaN off the line to the vertex."""


def missed_searches(trial: Trial) -> list[Search]:
    if stencils_of(trial):
        return []
    tour = tour_of(trial)
    steps = range(min(tour.judged, STEPS_READ))
    searches = (_search(trial, k) for k in steps if tour.calls[k + 1] > tour.lmo_calls[k] + 1)
    return [
        search
        for search in searches
        if not (search.k and tour.goes_away(search.k)) and _fails(trial, search)
    ]


def _fails(trial: Trial, search: Search) -> bool:
    gamma, count = tour_of(trial).gammas[search.k], len(search.calls)
    if not (count and 0 <= gamma <= 1):
        return False
    if _stands_still(trial, search) and _misses(trial, search, COARSEST):
        return True
    if not _narrows(search.shares, gamma):
        return _goes_back(trial, search)
    # An even grid leaves the second.
    room = max(SLOWEST**count, 1 / (count - 1))
    return _misses(trial, search, room) or _passes_over(trial, search)


def _search(trial: Trial, k: int) -> Search:
    tour, log = tour_of(trial), trial.log.calls
    between = range(tour.lmo_calls[k] + 1, tour.calls[k + 1])
    asked = np.array([index for index in between if log[index].oracle != "lmo"], dtype=int)
    offsets = rows([log[index].point for index in asked], trial) - tour.points[k]
    firsts = np.sort(np.unique(offsets.round(9), axis=0, return_index=True)[1])
    firsts = firsts[np.abs(offsets[firsts]).max(axis=1) > SAME_POINT]
    calls, offsets = asked[firsts].tolist(), offsets[firsts]
    return Search(k, calls, multiples(offsets, np.broadcast_to(tour.directions[k], offsets.shape)))


def _narrows(shares: Vector, gamma: float) -> bool:
    """An inexact search stops at a point that it has tried, without closing in on it."""
    on_line = shares[np.isfinite(shares)]
    if shares.size < FEWEST_POINTS or not on_line.size:
        return False
    changes, apart = np.diff(shares), np.abs(on_line - gamma)
    one_way = (changes < 0).all() or (changes > 0).all()
    alone = np.count_nonzero(apart <= CLOSE * gamma) == 1
    return not (apart.min() <= SAME_POINT and (one_way or alone))


def _passes_over(trial: Trial, search: Search) -> bool:
    """Whether the search has seen a much lower f, far from where it ends."""
    tour, f, log = tour_of(trial), trial.case.problem.f, trial.log.calls
    tried = zip(search.calls, search.shares.tolist(), strict=True)
    seen = [(log[i].value, share) for i, share in tried if log[i].oracle == "f" and 0 < share <= 1]
    if not seen or abs(min(seen)[1] - tour.gammas[search.k]) <= FAR:
        return False
    start, end = map(f, tour.points[search.k : search.k + 2])
    return bool(start - end < KEPT * (start - min(seen)[0]))


def _stands_still(trial: Trial, search: Search) -> bool:
    tour = tour_of(trial)
    last = trial.log.calls[search.calls[0] : tour.calls[search.k + 1]][-STANDSTILL:]
    points = [call.point for call in last if call.oracle != "lmo"]
    return len(points) == STANDSTILL and bool(np.ptp(np.array(points), axis=0).max() <= SAME_POINT)


def _goes_back(trial: Trial, search: Search) -> bool:
    """Whether γ is a point after which the search found a much lower f. A rule of sufficient
    decrease may refuse a longer step, but not one that passes it better than a step it takes."""
    tour, problem, log, k = tour_of(trial), trial.case.problem, trial.log.calls, search.k
    if not (taken := np.flatnonzero(np.abs(search.shares - tour.gammas[k]) <= SAME_POINT)).size:
        return False

    def decrease(step: int, share: float) -> float:
        """As a share of what the slope promises."""
        x, move = tour.points[step], share * tour.directions[step]
        return float((problem.f(x + move) - problem.f(x)) / problem.grad(x).dot(move))

    start, end = map(problem.f, tour.points[k : k + 2])
    later = slice(taken[0] + 1, None)
    for index, share in zip(search.calls[later], search.shares[later].tolist(), strict=True):
        call = log[index]
        if call.oracle != "f" or not 0 < share <= 1 or abs(share - tour.gammas[k]) <= COARSEST:
            continue
        if not start - end < KEPT * (start - call.value):
            continue
        if share < tour.gammas[k]:
            return True
        steps = (step for step in range(min(tour.judged, STEPS_READ)) if tour.gammas[step] > 0)
        falls = problem.grad(call.point).dot(tour.directions[k]) < 0
        if falls and any(decrease(step, tour.gammas[step]) < decrease(k, share) for step in steps):
            return True
    return False


def _misses(trial: Trial, search: Search, room: float) -> bool:
    """Whether the least f is farther from γ than `room`. f is convex, so its slope on either side
    tells."""
    tour = tour_of(trial)
    x, d, gamma = tour.points[search.k], tour.directions[search.k], tour.gammas[search.k]
    return any(
        0 < gamma + side < 1 and side * trial.case.problem.grad(x + (gamma + side) * d).dot(d) < 0
        for side in (-room, room)
    )
