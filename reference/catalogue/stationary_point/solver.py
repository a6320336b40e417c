import numpy as np

from reference.arrays import Matrix, Vector

ZERO = 1e-8


def stationary_point(g: Vector, H: Matrix) -> str:
    """Return "minimum", "maximum", "saddle", "undecided" or "not stationary"."""
    if np.linalg.norm(g) > ZERO:
        return "not stationary"
    eigenvalues = np.linalg.eigvalsh(H)
    least, greatest = eigenvalues[0], eigenvalues[-1]
    if least > ZERO:
        return "minimum"
    if greatest < -ZERO:
        return "maximum"
    return "saddle" if least < -ZERO and greatest > ZERO else "undecided"
