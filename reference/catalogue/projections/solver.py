import numpy as np

from reference.arrays import Matrix, Vector


def project_ball(a: Vector, centre: Vector, radius: float) -> Vector:
    """Return the point nearest to a with ||x - centre|| <= radius."""
    distance = float(np.linalg.norm(a - centre))
    return a.copy() if distance <= radius else centre + radius / distance * (a - centre)


def project_orthant(a: Vector) -> Vector:
    """Return the point nearest to a with x >= 0."""
    return np.maximum(a, 0)


def project_box(a: Vector, lower: Vector, upper: Vector) -> Vector:
    """Return the point nearest to a with lower <= x <= upper."""
    return np.minimum(np.maximum(a, lower), upper)


def project_affine(a: Vector, A: Matrix, b: Vector) -> Vector:
    """Return the point nearest to a with A x = b."""
    return a - A.T @ np.linalg.solve(A @ A.T, A @ a - b)


def project_monotone(a: Vector) -> Vector:
    """Return the point nearest to a whose entries never decrease."""
    means: list[float] = []
    sizes: list[int] = []
    for mean in a:
        size = 1
        while means and means[-1] > mean:
            joined = sizes.pop()
            mean = (means.pop() * joined + mean * size) / (joined + size)
            size += joined
        means.append(mean)
        sizes.append(size)
    return np.repeat(means, sizes)
