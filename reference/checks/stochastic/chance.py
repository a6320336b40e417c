"""Tests whose false-alarm rate is bounded whatever the number and order of the draws."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Vector

FALSE_ALARM = 1e-7
# Keeps the logarithm of an impossible decision finite.
_NEVER = 1e-12


def lopsided(numbers: Vector) -> bool:
    """Whether the signs are not tosses of a fair coin, by the Azuma-Hoeffding inequality."""
    signs = np.sign(numbers[np.isfinite(numbers)])
    return bool(signs.sum() ** 2 > 2 * signs.size * math.log(2 / FALSE_ALARM))


def better_explanation(
    happened: NDArray[np.bool_], claimed: Vector, rivals: Sequence[Vector]
) -> int | None:
    """The index of the likeliest rival probabilities, if they refute the claimed ones.

    While the claim holds, each likelihood ratio is a martingale of mean 1, so by Ville's
    inequality it reaches K with probability at most 1/K.
    """

    def log_likelihood(chances: Vector) -> float:
        chances = np.clip(np.nan_to_num(chances), _NEVER, 1 - _NEVER)
        return float(np.log(np.where(happened, chances, 1 - chances)).sum())

    scores = [log_likelihood(chances) for chances in rivals]
    refuted = max(scores) - log_likelihood(claimed) > math.log(len(rivals) / FALSE_ALARM)
    return int(np.argmax(scores)) if refuted else None
