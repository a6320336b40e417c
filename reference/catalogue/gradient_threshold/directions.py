"""The directions that the thresholds give, rightly and wrongly read."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix
from reference.cases import Case

Rules = NDArray[np.intp]
ALL = 2


def never_back(first: Rules) -> Rules:
    return np.maximum.accumulate(first)


def staying_with_all(first: Rules) -> Rules:
    return np.where(never_back(first) == ALL, ALL, first)


@dataclass(frozen=True)
class Thresholded:
    """A `Formula` for `recurrence.replay`."""

    choose: Callable[[Rules], Rules] = np.asarray
    """From the first rule that applies at each iterate, the rule that is used there."""
    size: Callable[[Matrix], Matrix] = np.abs

    def __call__(self, case: Case, points: Matrix, gradients: Matrix) -> Matrix:
        size, given = self.size(gradients), case.arguments
        sets = np.stack([size >= given["high"], size > given["low"], np.full(size.shape, True)])
        rules = self.choose(sets.any(axis=2).argmax(axis=0))
        return np.where(sets[rules, np.arange(len(points))], -gradients, 0.0)
