import numpy as np

from reference.arrays import Gradient, Vector

EPSILON = 1e-8


def adam(
    grad: Gradient, x0: Vector, alpha: float, beta1: float, beta2: float, steps: int
) -> Vector:
    """Return x after `steps` steps of Adam with bias correction."""
    x, m, v = x0, np.zeros(x0.size), np.zeros(x0.size)
    for k in range(1, steps + 1):
        g = grad(x)
        m = beta1 * m + (1 - beta1) * g
        v = beta2 * v + (1 - beta2) * g**2
        x = x - alpha * m / (1 - beta1**k) / (np.sqrt(v / (1 - beta2**k)) + EPSILON)
    return x
