import numpy as np

from reference.arrays import Gradient, Objective, Vector


def projected_gradient(
    f: Objective, grad: Gradient, project: Gradient, x0: Vector, eps: float
) -> Vector:
    """Return x with ||x - project(x - grad(x))|| <= eps, found by projected gradient steps."""
    x, alpha = x0, 1.0
    while True:
        here, g = f(x), grad(x)
        while True:
            y = project(x - alpha * g)
            step = y - x
            if np.linalg.norm(step) <= alpha * eps:
                return x
            if f(y) <= here + g.dot(step) + step.dot(step) / (2 * alpha):
                break
            alpha /= 2
        x = y
