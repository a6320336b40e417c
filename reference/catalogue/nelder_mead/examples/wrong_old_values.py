"""The vertices keep their old values after a shrink.

Finding: departs
"""

import numpy as np


def nelder_mead(f, x0, eps):
    n = len(x0)
    points = np.vstack([x0, x0 + np.diag(0.1 * np.abs(x0) + 0.05)])
    values = np.array([f(x) for x in points])
    for _ in range(1000):
        order = np.argsort(values)
        points, values = points[order], values[order]
        if values[n] - values[0] <= eps:
            break
        centre = points[:n].mean(axis=0)
        away = centre - points[n]
        new = centre + away
        value = f(new)
        if value < values[0]:
            further = f(centre + 2 * away)
            if further < value:
                new, value = centre + 2 * away, further
        elif value >= values[n - 1]:
            bar = min(value, values[n])
            new = centre + 0.5 * away if value < values[n] else centre - 0.5 * away
            value = f(new)
            if value >= bar:
                points[1:] = points[0] + 0.5 * (points[1:] - points[0])
                continue
        points[n], values[n] = new, value
    return points[np.argmin(values)]
