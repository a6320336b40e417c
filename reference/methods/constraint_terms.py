"""The derivative of a penalty or barrier term by each constraint, but for a positive factor."""

import numpy as np

from reference.arrays import Matrix


def quadratic_penalty(c: Matrix) -> Matrix:
    return np.maximum(c, 0)


def barrier_term(power: int, c: Matrix) -> Matrix:
    """Of (−c)^−power, or of −ln(−c) for the power 0. NaN outside."""
    return np.where(c < 0, -c, np.nan) ** -(power + 1)
