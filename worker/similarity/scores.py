"""How alike each pair of programs is. A feature counts by how rare it is in the class."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from scipy import sparse

from reference.arrays import Matrix
from worker.similarity.features import Bag, Features
from worker.similarity.result import Line

# A weight of 1 is that of a feature which one pair alone shares.
# Two plain solutions with little of their own are not alike for agreeing in that little.
PLAINNESS = 0.5
# A copy has all of its source's choices, where independent solutions of one kind differ in a few.
# So a difference tells more than an agreement does.
DIFFERENCE = 1.5
# What nobody else has counts little against a match, so that padding does not hide one.
UNSHARED = 0.2
# The most that each bag alone can give: names and comments can come from a shared textbook.
MOST = (1.0, 1.0, 0.5)
# What a copy and its source share is never "most of the class", however small the class.
FEWEST_FOR_COMMON = 4
# A line that shares less weight than half of this is not marked.
LEAST_MATCH = 1.0


class Likeness:
    def __init__(self, programs: Sequence[Features], starter: Features, counted: int) -> None:
        """The first `counted` programs tell what is common; the rest are only compared."""
        self._programs = programs
        self._weights = []
        doubt = np.ones((len(programs), len(programs)))
        for most, given, *bags in zip(MOST, starter, *programs, strict=True):
            self._weights.append(_weights(bags, given.held(), counted))
            doubt *= 1 - most * _agreement(bags, self._weights[-1])
        self.scores: Matrix = 1 - doubt
        """From 0 to 1."""

    def matching_lines(self, own: int, other: int) -> list[Line]:
        """The lines of one program of which most, by weight, is found in the other."""
        lines = set()
        sides = zip(self._programs[own], self._programs[other], self._weights, strict=True)
        for mine, theirs, weights in sides:
            held = theirs.held()
            whole: dict[Line, float] = defaultdict(float)
            shared: dict[Line, float] = defaultdict(float)
            for feature, places in mine.own.items():
                for line in places:
                    whole[line] += weights[feature]
                    shared[line] += weights[feature] * (feature in held)
            lines |= {line for line in whole if 2 * shared[line] > max(whole[line], LEAST_MATCH)}
        return sorted(lines)


def _weights(bags: Sequence[Bag], starter: Collection[int], counted: int) -> dict[int, float]:
    holders = Counter(feature for bag in bags[:counted] for feature in bag.held())
    everywhere = holders + Counter(feature for bag in bags[counted:] for feature in bag.held())
    common, room = max(counted / 2, FEWEST_FOR_COMMON), max(counted, FEWEST_FOR_COMMON) + 1

    def weight(feature: int) -> float:
        if holders[feature] > common or feature in starter:
            return 0.0
        if everywhere[feature] == 1:
            return UNSHARED
        return math.log(room / max(holders[feature], 2), room / 2)

    return {feature: weight(feature) for feature in everywhere}


def _agreement(bags: Sequence[Bag], weights: dict[int, float]) -> Matrix:
    """The weight that each of a pair finds in the other, against the weight that they do not."""
    columns = {feature: column for column, feature in enumerate(filter(weights.get, weights))}

    def table(programs: Iterable[Iterable[int]]) -> sparse.csr_array:
        cells = [(row, columns[e]) for row, held in enumerate(programs) for e in held if weights[e]]
        places = np.array(cells, dtype=int).reshape(-1, 2).T
        return sparse.csr_array((np.ones(len(cells)), places), shape=(len(bags), len(columns)))

    own = table(bag.own for bag in bags)
    own.data *= np.array([weights[feature] for feature in columns])[own.indices]
    found = (own @ table(bag.held() for bag in bags).T).toarray()
    missing = np.maximum(own.sum(axis=1)[:, None] - found, 0)
    shared = np.minimum(found, found.T)
    return shared / (shared + DIFFERENCE * (missing + missing.T) + PLAINNESS)
