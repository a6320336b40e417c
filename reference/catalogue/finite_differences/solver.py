import numpy as np

from reference.arrays import Matrix, Objective, Vector

# Near the fourth root of the machine precision, where the Hessian's two errors balance.
STEP = 1e-4


def finite_differences(f: Objective, x: Vector) -> tuple[Vector, Matrix]:
    """Return the gradient and the Hessian of f at x, from values of f alone."""
    moves, centre = STEP * np.eye(x.size), f(x)
    ahead = np.array([f(x + move) for move in moves])
    behind = np.array([f(x - move) for move in moves])
    bends = ahead - 2 * centre + behind
    hessian = np.diag(bends)
    for i in range(x.size):
        for j in range(i):
            both = moves[i] + moves[j]
            diagonal_bend = f(x + both) - 2 * centre + f(x - both)
            hessian[i, j] = hessian[j, i] = (diagonal_bend - bends[i] - bends[j]) / 2
    return (ahead - behind) / (2 * STEP), hessian / STEP**2
