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
        if _narrows(search.shares, tour.gammas[search.k])
        and not (search.k and tour.goes_away(search.k))
        and (_misses(trial, search) or _passes_over(trial, search))
    ]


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
    if shares.size < FEWEST_POINTS or not on_line.size or not 0 <= gamma <= 1:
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


def _misses(trial: Trial, search: Search) -> bool:
    """Whether the least f is farther from γ than so many points would leave it. f is convex, so
    its slope on either side tells."""
    tour, count = tour_of(trial), len(search.calls)
    x, d, gamma = tour.points[search.k], tour.directions[search.k], tour.gammas[search.k]
    # An even grid leaves the second.
    room = max(SLOWEST**count, 1 / (count - 1))
    return any(
        0 < gamma + side < 1 and side * trial.case.problem.grad(x + (gamma + side) * d).dot(d) < 0
        for side in (-room, room)
    )
