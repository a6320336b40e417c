"""The coefficient β with which each step carries on the one before."""

from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.path import Path
from reference.methods.krylov import Beta, fletcher_reeves, polak_ribiere

# Relative errors. A rebuilt direction is good to 1e-9; quasi-Newton steps leave the plane of the
# gradient and the last step by 1e-4 and more.
IN_PLANE, SAME_BETA = 1e-6, 1e-4
ROUNDING = 1e-14
# Powell's test restarts from 0.2, and Nocedal and Wright's from 0.1.
FAR_FROM_ORTHOGONAL = 0.09
# The cosine with the antigradient that a test for sufficient descent may ask for.
DOWNHILL = 0.1


class Turn(NamedTuple):
    step: int
    beta: float
    """0 for a restart, and NaN if the step is no sum of −g and the last direction."""
    new: Vector
    old: Vector
    direction: Vector
    """The last one, at the length that the recurrence gives it."""
    alpha: float
    """The last step, as a multiple of its direction."""

    @property
    def restarts(self) -> bool:
        return self.beta == 0

    def follows(self, formula: Beta, times: float = 1.0) -> bool:
        # A β near 0 hardly turns the step, so the step shows few of its digits.
        unseen = IN_PLANE * np.linalg.norm(self.new) / np.linalg.norm(self.direction)
        gap = abs(self.beta - times * formula(self.new, self.old))
        return bool(gap <= SAME_BETA * abs(self.beta) + unseen)

    def by(self, formula: Beta) -> Vector:
        return -self.new + formula(self.new, self.old) * self.direction

    @property
    def unsafe(self) -> bool:
        """Whether a formula gives a negative β here, or a direction that is not downhill."""
        directions = self.by(polak_ribiere), self.by(fletcher_reeves)
        least = DOWNHILL * np.linalg.norm(self.new)
        return polak_ribiere(self.new, self.old) <= 0 or any(
            -self.new @ d <= least * np.linalg.norm(d) for d in directions
        )

    @property
    def skew(self) -> bool:
        """Whether the two gradients are far from orthogonal."""
        square = min(self.new @ self.new, self.old @ self.old)
        return bool(abs(self.new @ self.old) >= FAR_FROM_ORTHOGONAL * square)


def turns_of(path: Path) -> list[Turn]:
    """Splits each step after the first as α·(−g + β·d), which gives the length of the next d."""
    gradients, turns = path.gradients, []
    d = -gradients[0]
    for k in range(1, len(path)):
        step, g = path.steps[k], gradients[k]
        tolerance = IN_PLANE * np.linalg.norm(step) + ROUNDING
        before = (g, gradients[k - 1], d, float(path.steps[k - 1] @ d / (d @ d)))
        if np.linalg.norm(step - g * (step @ g / (g @ g))) <= tolerance:
            turns.append(Turn(k + 1, 0.0, *before))
            d = -g
            continue
        across = d - g * (d @ g / (g @ g))
        carried = step @ across / (across @ across)
        alpha = (carried * d - step) @ g / (g @ g)
        in_plane = np.linalg.norm(step + alpha * g - carried * d) <= tolerance
        turns.append(Turn(k + 1, float(carried / alpha) if in_plane else np.nan, *before))
        d = step / alpha
    return turns
