from reference.arrays import Curve


def uniform_search(f: Curve, a: float, b: float, eps: float, n: int) -> float:
    """Return a point within eps of the minimiser of a unimodal f on [a, b], by grids of n cells."""
    while b - a > 2 * eps:
        nodes = [a + i * (b - a) / n for i in range(n + 1)]
        best = min(range(1, n), key=lambda i: f(nodes[i]))
        a, b = nodes[best - 1], nodes[best + 1]
    return (a + b) / 2
