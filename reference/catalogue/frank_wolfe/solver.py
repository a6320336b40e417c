from reference.arrays import Gradient, Objective, Vector


def frank_wolfe(f: Objective, grad: Gradient, lmo: Gradient, x0: Vector, eps: float) -> Vector:
    """Return a point of the set whose duality gap is at most eps."""
    x, k = x0, 0
    while True:
        g = grad(x)
        s = lmo(g)
        if g.dot(x - s) <= eps:
            return x
        x = x + 2 / (k + 2) * (s - x)
        k += 1
