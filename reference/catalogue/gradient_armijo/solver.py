import numpy as np

from reference.arrays import Gradient, Objective, Vector


def gradient_armijo(
    f: Objective, grad: Gradient, x0: Vector, eps: float, alpha0: float, c1: float, beta: float
) -> Vector:
    """Return x with ||grad(x)|| <= eps, splitting each antigradient step until f falls enough."""
    x, value = x0, f(x0)
    while np.linalg.norm(g := grad(x)) > eps:
        alpha = alpha0
        while (trial := f(x - alpha * g)) > value - c1 * alpha * (g @ g):
            alpha *= beta
        x, value = x - alpha * g, trial
    return x
