import numpy as np

from reference.arrays import Gradient, Objective, Vector


def inner_bfgs(value: Objective, slope: Gradient, x: Vector, eps: float) -> Vector:
    """BFGS with backtracking until ‖slope(x)‖ ≤ eps. `value` may be infinite at trial points."""
    inverse, here, g = np.eye(x.size), value(x), slope(x)
    while np.linalg.norm(g) > eps:
        step = -inverse @ g
        while (there := value(x + step)) > here + 1e-4 * g.dot(step):
            step = step / 2
        x, here, previous = x + step, there, g
        g = slope(x)
        change = g - previous
        if (curvature := step.dot(change)) > 0:
            shear = np.eye(x.size) - np.outer(step, change) / curvature
            inverse = shear @ inverse @ shear.T + np.outer(step, step) / curvature
    return x
