"""Draws that stay near the same values on every seed, so that a slip costs the same on each."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reference.cases import Family

# The share of a range within which the seed moves a number. Another seed's x* is then right to
# about one digit of the way from the start, as after a few steps of any method.
LEEWAY = 0.06


def steady(families: Iterable[Family]) -> tuple[Family, ...]:
    """For a task whose answer takes many digits. One that a nearby case would give away, such as a
    label or a step's length, needs free draws."""
    return tuple(replace(family, steady=True) for family in families)


def free(rng: np.random.Generator) -> np.random.Generator:
    """For the part of a steady case that the seed must decide wholly, such as where it lies."""
    return rng.variant if isinstance(rng, NearbyDraws) else rng


class NearbyDraws(np.random.Generator):
    """Dimensions, signs and orders come from `design` alone. Real numbers come from `design` and
    are moved a little by `variant`."""

    def __init__(self, design: Sequence[int], variant: np.random.Generator) -> None:
        super().__init__(np.random.PCG64(design))
        self.variant = variant

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        fixed, own = super().uniform(low, high, size), self.variant.uniform(low, high, size)
        return (1 - LEEWAY) * fixed + LEEWAY * own

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        fixed, own = super().normal(0, scale, size), self.variant.normal(0, scale, size)
        return loc + math.sqrt(1 - (LEEWAY / 2) ** 2) * fixed + LEEWAY / 2 * own
