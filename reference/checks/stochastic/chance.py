"""Tests whose false-alarm rate is bounded whatever the number and order of the draws."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Vector

FALSE_ALARM = 1e-7
# Keeps the logarithm of an impossible decision finite.
_NEVER = 1e-12
FLAWED = 0.25
# Of a criterion that weighs 25 points, this costs 7.
BARELY_PROVEN = 0.72
# The strength of one fault differs between seeds by a factor of up to 3, which costs 8 points.
_FALL = 0.3
_TILTS = (0.001, 0.03, 0.1, 0.25, 0.5)


def lopsided(numbers: Vector) -> bool:
    """Whether the signs are not tosses of a fair coin, by the Azuma-Hoeffding inequality."""
    signs = np.sign(numbers[np.isfinite(numbers)])
    return bool(signs.sum() ** 2 > 2 * signs.size * math.log(2 / FALSE_ALARM))


def drifts(numbers: Vector) -> float:
    """Evidence that numbers of a size near 1 are not each as likely as their opposite.

    If they are, exp(λΣx − λ²Σx²/2) is a supermartingale. This is its mean over a normal λ.
    """
    finite = numbers[np.isfinite(numbers)]
    prior = max(finite.size, 1) / 50
    spread = float(finite @ finite) + prior
    return strength(float(finite.sum()) ** 2 / (2 * spread) - math.log(spread / prior) / 2, 1)


def not_uniform(numbers: Vector) -> bool:
    """Whether independent numbers are not uniform on [0, 1], by the Dvoretzky-Kiefer-Wolfowitz
    inequality."""
    below = (np.arange(numbers.size) + 0.5) / numbers.size
    distance = np.abs(np.sort(numbers) - below).max(initial=0)
    return bool(2 * numbers.size * distance**2 > math.log(2 / FALSE_ALARM))


def strength(log_ratio: float, rivals: int) -> float:
    """Above 1, the likeliest of so many rivals refutes the claim.

    While the claim holds, each likelihood ratio is a martingale of mean 1, so by Ville's
    inequality it reaches K with probability at most 1/K.
    """
    return log_ratio / math.log(rivals / FALSE_ALARM)


def by_strength(evidence: float) -> float:
    """The mark falls slowly, so that a fault which only some seeds prove costs little on them."""
    return max(FLAWED, BARELY_PROVEN - _FALL * math.log(evidence))


def log_chances(happened: NDArray[np.bool_], chances: Vector) -> Vector:
    """Of what happened, for each decision. A chance that is not a number counts as none."""
    chances = np.minimum(np.fmax(chances, _NEVER), 1 - _NEVER)
    return np.asarray(np.log(np.where(happened, chances, 1 - chances)))


def better_explanation(
    happened: NDArray[np.bool_], claimed: Vector, rivals: Sequence[Vector]
) -> int | None:
    """The index of the likeliest rival probabilities, if they refute the claimed ones."""
    index, evidence = likeliest(happened, claimed, rivals)
    return index if evidence > 1 else None


def likeliest(
    happened: NDArray[np.bool_], claimed: Vector, rivals: Sequence[Vector]
) -> tuple[int, float]:
    """Its index, and the strength of its evidence against the claimed probabilities."""
    scores = log_chances(happened, np.array(rivals)).sum(axis=1)
    gain = float(scores.max() - log_chances(happened, claimed).sum())
    return int(np.argmax(scores)), strength(gain, len(rivals))


def tilted(claimed: Vector, groups: Sequence[NDArray[np.bool_]]) -> list[Vector]:
    """Rivals that say yes more often, or less, within one group. They stand for any other rule."""
    return [
        np.where(group, claimed + share * (end - claimed), claimed)
        for group in groups
        for end in (0, 1)
        for share in _TILTS
    ]
