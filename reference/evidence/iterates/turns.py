"""The coefficient β with which each step carries on the one before."""

from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.path import Path
from reference.methods.krylov import Beta

# Relative errors. A rebuilt direction is good to 1e-9; quasi-Newton steps leave the plane of the
# gradient and the last step by 1e-4 and more.
IN_PLANE, SAME_BETA = 1e-6, 1e-4


class Turn(NamedTuple):
    """A step that is no restart. Its β is NaN if it is no sum of −g and the last direction."""

    beta: float
    new: Vector
    old: Vector

    def follows(self, formula: Beta) -> bool:
        return abs(self.beta - formula(self.new, self.old)) <= SAME_BETA * abs(self.beta)


def turns_of(path: Path, most_steps: int) -> list[Turn]:
    """Splits each step as α·(−g + β·d), which also gives the length of the next d."""
    gradients, turns = path.gradients, []
    d = -gradients[0]
    for k in range(1, min(len(path), most_steps)):
        step, g = path.steps[k], gradients[k]
        tolerance = IN_PLANE * np.linalg.norm(step)
        if np.linalg.norm(step - g * (step @ g / (g @ g))) <= tolerance:
            d = -g
            continue
        across = d - g * (d @ g / (g @ g))
        carried = step @ across / (across @ across)
        alpha = (carried * d - step) @ g / (g @ g)
        in_plane = np.linalg.norm(step + alpha * g - carried * d) <= tolerance
        turns.append(Turn(float(carried / alpha) if in_plane else np.nan, g, gradients[k - 1]))
        d = step / alpha
    return turns
