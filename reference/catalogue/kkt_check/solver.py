import numpy as np

from reference.arrays import Matrix, Vector

ZERO = 1e-7


def kkt_check(g: Vector, c: Vector, J: Matrix) -> Vector | None:
    """Return the Lagrange multipliers for the constraints c <= 0, or None if there are none."""
    active = np.abs(c) <= ZERO
    multipliers = np.zeros(c.size)
    multipliers[active] = np.linalg.lstsq(J[active].T, -g, rcond=None)[0]
    stationary = np.linalg.norm(g + J.T @ multipliers) <= ZERO
    return multipliers if stationary and c.max() <= ZERO and multipliers.min() >= -ZERO else None
