from reference.arrays import Gradient, Proximal, Vector


def proximal_gradient(grad: Gradient, prox: Proximal, x0: Vector, steps: int, L: float) -> Vector:
    """Return x after `steps` proximal gradient steps."""
    x, alpha = x0, 1 / L
    for _ in range(steps):
        x = prox(x - alpha * grad(x), alpha)
    return x
