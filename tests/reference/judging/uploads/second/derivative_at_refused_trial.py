# task: trust-region
# expect: at-least 75 no-finding uphill-accepted
# why: It never moves uphill; its one slip is to ask for the Hessian at each trial point, so a
#   finding that it moved to a higher point is false.
import numpy as np


def bounded_step(slope, bend, reach):
    values, vectors = np.linalg.eigh(bend)
    parts = vectors.T @ slope
    if values[0] > 0 and np.linalg.norm(parts / values) <= reach:
        return -vectors @ (parts / values)
    low = max(0.0, -values[0])
    high = low + np.linalg.norm(slope) / reach
    for _ in range(80):
        middle = (low + high) / 2
        if np.linalg.norm(parts / (values + middle)) > reach:
            low = middle
        else:
            high = middle
    return -vectors @ (parts / (values + high))


def trust_region(f, grad, hess, x0, eps):
    def look(point):
        return point, f(point), grad(point), hess(point)

    (here, level, slope, bend), reach = look(x0), 1.0
    for _ in range(500):
        if np.linalg.norm(slope) <= eps:
            break
        move = bounded_step(slope, bend, reach)
        there = look(here + move)
        promised = -(slope @ move + move @ bend @ move / 2)
        share = (level - there[1]) / promised if promised > 1e-13 else 1.0
        if share < 0.25:
            reach = np.linalg.norm(move) / 4
        elif share > 0.75 and np.linalg.norm(move) > 0.99 * reach:
            reach *= 2
        if share > 0.1:
            here, level, slope, bend = there
    return here
