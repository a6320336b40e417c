import math

from reference.arrays import Gradient, Proximal, Vector


def fista(grad: Gradient, prox: Proximal, x0: Vector, steps: int, L: float) -> Vector:
    """Return x after `steps` steps of the accelerated proximal gradient method."""
    x, y, t, alpha = x0, x0, 1.0, 1 / L
    for _ in range(steps):
        x_next = prox(y - alpha * grad(y), alpha)
        t_next = (1 + math.sqrt(1 + 4 * t**2)) / 2
        y = x_next + (t - 1) / t_next * (x_next - x)
        x, t = x_next, t_next
    return x
