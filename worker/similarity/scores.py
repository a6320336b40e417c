"""How alike each pair of programs is. A feature counts by how rare it is in the class."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from reference.arrays import Matrix
from worker.similarity.features import Features, Places
from worker.similarity.result import Line

# Added to each program's weight, in features that one pair alone shares: two plain solutions with
# little of their own are not alike for agreeing in that little.
PLAINNESS = 4.0
# What nobody else has counts little against a match, so that padding does not hide one.
UNSHARED = 0.1
# The most that names and comments alone can give.
WORDING = 0.5
# What a copy and its source share is never "most of the class", however small the class.
FEWEST_FOR_COMMON = 4
# A line that shares less weight than half of this is not marked.
LEAST_MATCH = 1.0


class Weighed(NamedTuple):
    scores: Matrix
    weights: dict[int, float]


class Likeness:
    def __init__(self, programs: Sequence[Features], starter: Features, counted: int) -> None:
        """The first `counted` programs tell what is common; the rest are only compared."""
        self._programs = programs
        self._structure = _weigh([each.structure for each in programs], starter.structure, counted)
        wording = _weigh([each.wording for each in programs], starter.wording, counted)
        self.scores: Matrix = 1 - (1 - self._structure.scores) * (1 - WORDING * wording.scores)
        """From 0 to 1."""
        self._wording = wording

    def matching_lines(self, own: int, other: int) -> list[Line]:
        """The lines of one program of which most, by weight, is found in the other."""
        lines = set()
        for side, weighed in enumerate((self._structure, self._wording)):
            whole: dict[Line, float] = defaultdict(float)
            shared: dict[Line, float] = defaultdict(float)
            for feature, places in self._programs[own][side].items():
                for line in places:
                    whole[line] += (weight := weighed.weights[feature])
                    shared[line] += weight * (feature in self._programs[other][side])
            lines |= {line for line in whole if 2 * shared[line] > max(whole[line], LEAST_MATCH)}
        return sorted(lines)


def _weigh(programs: Sequence[Places], starter: Collection[int], counted: int) -> Weighed:
    holders = Counter(feature for program in programs[:counted] for feature in program)
    common, room = max(counted / 2, FEWEST_FOR_COMMON), max(counted, FEWEST_FOR_COMMON) + 1
    everywhere = Counter(feature for program in programs for feature in program)

    def weight(feature: int) -> float:
        if holders[feature] > common or feature in starter:
            return 0.0
        if everywhere[feature] == 1:
            return UNSHARED
        return math.log(room / max(holders[feature], 2), room / 2)

    weights = {feature: weight(feature) for feature in everywhere}
    columns = {feature: column for column, feature in enumerate(weights)}
    cells = [(row, columns[each], weights[each]) for row, p in enumerate(programs) for each in p]
    rows, places, values = zip(*cells, strict=True) if cells else ((), (), ())
    held = sparse.csr_array((np.sqrt(values), (rows, places)), shape=(len(programs), len(columns)))
    held.eliminate_zeros()
    shared = (held @ held.T).toarray()
    sizes = np.diag(shared) + PLAINNESS
    return Weighed(shared / np.sqrt(np.outer(sizes, sizes)), weights)
