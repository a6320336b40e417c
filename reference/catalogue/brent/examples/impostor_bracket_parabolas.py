"""Parabolas through the best point and the ends, guarded by golden steps."""

import numpy as np


def brent(f, a, b, eps):
    start = a + 0.382 * (b - a)
    seen = sorted((f(x), x) for x in (a, start, b))
    steps = [b - a, b - a]
    x, fx = start, next(value for value, point in seen if point == start)
    while b - a > 2 * eps:
        far = a if x - a > b - x else b
        step = 0.382 * (far - x)
        values, points = np.array([each for each in seen if each[1] in (a, x, b)]).T
        curvature, slope, _ = np.linalg.solve(np.vander(points - x), values - fx)
        if curvature > 0:
            shift = -slope / (2 * curvature)
            if a < x + shift < b and abs(shift) < steps[-2] / 2:
                step = shift
        if abs(step) < 0.6 * eps:
            step = 0.6 * eps * np.sign(far - x)
        steps.append(abs(step))
        u = x + step
        fu = f(u)
        seen = sorted([*seen, (fu, u)])
        if fu < fx:
            x, fx, u = u, fu, x
        a, b = (u, b) if u < x else (a, u)
    return (a + b) / 2
