import numpy as np

from reference.arrays import Gradient, Matrix, Vector


def conjugate_directions(grad: Gradient, H: Matrix, x0: Vector) -> Vector:
    """Return the minimiser of a quadratic with Hessian H, found in n H-conjugate steps."""
    x = x0
    directions: list[Vector] = []
    for s in np.eye(x0.size):
        for earlier in directions:
            s = s - (earlier @ H @ s) / (earlier @ H @ earlier) * earlier
        directions.append(s)
        x = x - (grad(x) @ s) / (s @ H @ s) * s
    return x
