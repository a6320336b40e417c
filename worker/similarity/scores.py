"""How alike each pair of programs is. A feature counts by how rare it is in the class."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain, pairwise

import numpy as np
from scipy import sparse

from reference.arrays import Matrix, Vector
from worker.similarity.features import Bag, Features
from worker.similarity.result import Line

# A weight of 1 is that of a feature which one pair alone shares.
# Two plain solutions with little of their own are not alike for agreeing in that little.
PLAINNESS = 0.3
# One choice is spelt with about ten features of the other bags. A copier respells them, so only
# their agreements are added to those of the choices.
SPELLING = 0.1
# A difference in what nobody else has may be padding. One in what most have is mostly a respelling.
SLIGHT = 0.4
# What a copy and its source share is never "most of the class", however small the class.
FEWEST_FOR_COMMON = 4
# A line that shares less weight than half of this is not marked.
LEAST_MATCH = 1.0
# Multiples of this add up exactly, so the order of the features, which varies by process, is moot.
_GRAIN = 2.0**-24


class Likeness:
    def __init__(self, programs: Sequence[Features], starter: Features, counted: int) -> None:
        """The first `counted` programs tell what is common; the rest are only compared."""
        self._programs = programs
        self._tallies = choices, formulas, syntax, wording = [
            _Tally(bags, given.held(), counted)
            for given, *bags in zip(starter, *programs, strict=True)
        ]
        written = syntax.shared()
        shared = choices.shared() + SPELLING * (formulas.shared() + written + wording.shared())
        # Syntax is enough by itself, since one edited constant alters every formula after it.
        doubt = _doubt(shared, choices.differing()) * _doubt(written, syntax.differing())
        self.scores: Matrix = 1 - doubt
        """From 0 to 1."""

    def matching_lines(self, own: int, other: int) -> list[Line]:
        """The lines of one program of which most, by weight, is found in the other."""
        lines = set()
        sides = zip(self._programs[own], self._programs[other], self._tallies, strict=True)
        for mine, theirs, tally in sides:
            held = theirs.held()
            whole: dict[Line, float] = defaultdict(float)
            shared: dict[Line, float] = defaultdict(float)
            for (feature, places), weight in zip(mine.own.items(), tally.of(mine), strict=True):
                for line in places:
                    whole[line] += weight
                    shared[line] += weight * (feature in held)
            lines |= {line for line in whole if 2 * shared[line] > max(whole[line], LEAST_MATCH)}
        return sorted(lines)


class _Tally:
    """For each pair, the weight of what both of its bags hold, and of what only one does."""

    def __init__(self, bags: Sequence[Bag], starter: Collection[int], counted: int) -> None:
        holdings = [bag.held() for bag in bags]
        self._features = np.unique(np.fromiter(chain.from_iterable(holdings), np.int64))
        own, held = self._table([bag.own for bag in bags]), self._table(holdings)
        holders, alone = held[:counted].sum(axis=0), held.sum(axis=0) == 1
        given = np.isin(self._features, list(starter))
        common = given | (holders > max(counted / 2, FEWEST_FOR_COMMON))
        room = max(counted, FEWEST_FOR_COMMON) + 1
        rarity = np.log(room / np.maximum(holders, 2)) / np.log(room / 2) * ~common
        self._rarity = _exact(np.where(alone & ~given, SLIGHT, rarity))

        # One choice shows in every formula that follows from it, and the same programs have all
        # of those. So n features with the same holders count as √n.
        marks = np.random.default_rng(0).random(counted)
        _, group = np.unique(marks @ held[:counted], return_inverse=True)
        for start, stop in pairwise(own.indptr):
            groups = group[own.indices[start:stop]]
            own.data[start:stop] = np.bincount(groups)[groups] ** -0.5

        self._own, self._held = own, held
        self._agreement = rarity**2
        self._difference = np.where(alone | common, SLIGHT, 1.0) * ~given

    def shared(self) -> Matrix:
        found = self._found(self._agreement)
        return (found + found.T) / 2

    def differing(self) -> Matrix:
        found = self._found(self._difference)
        missing = found.diagonal()[:, None] - found
        return np.asarray(missing + missing.T)

    def _found(self, weights: Vector) -> Matrix:
        """The weight of each program's own features that each other holds."""
        weighed = self._own.copy()
        weighed.data = _exact(weights[weighed.indices] * weighed.data)
        weighed.eliminate_zeros()
        return np.asarray((weighed @ self._held.T).toarray())

    def of(self, bag: Bag) -> list[float]:
        """The rarity of each of its own features."""
        return list(self._rarity[np.searchsorted(self._features, list(bag.own))].tolist())

    def _table(self, rows: Sequence[Collection[int]]) -> sparse.csr_array:
        cells = np.searchsorted(self._features, np.fromiter(chain.from_iterable(rows), np.int64))
        starts = np.cumsum([0, *map(len, rows)])
        shape = len(rows), len(self._features)
        return sparse.csr_array((np.ones(len(cells)), cells, starts), shape=shape)


def _doubt(shared: Matrix, differing: Matrix) -> Matrix:
    return 1 - shared / (shared + differing + PLAINNESS)


def _exact(weights: Vector) -> Vector:
    return np.round(weights / _GRAIN) * _GRAIN
