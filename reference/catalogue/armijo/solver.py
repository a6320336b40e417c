from reference.arrays import Gradient, Objective, Vector


def armijo(
    f: Objective, grad: Gradient, x: Vector, d: Vector, alpha0: float, c1: float, beta: float
) -> float:
    """Return the first of alpha0, alpha0·beta, … that decreases f enough from x along d."""
    value, slope = f(x), float(grad(x) @ d)
    alpha = alpha0
    while f(x + alpha * d) > value + c1 * alpha * slope:
        alpha *= beta
    return alpha
