"""The simplex of Spendley, Hext and Himsworth, which keeps its shape: it reflects or shrinks."""

import numpy as np


def nelder_mead(f, x0, eps):
    n = len(x0)
    shift = (np.sqrt(n + 1) - 1) / (n * np.sqrt(2))
    points = np.vstack([x0, x0 + shift + np.eye(n) / np.sqrt(2)])
    values = np.array([f(x) for x in points])
    while np.ptp(values) > eps / 10:
        for k in np.argsort(-values)[:-1]:
            new = 2 * (points.sum(axis=0) - points[k]) / n - points[k]
            if (value := f(new)) < values[k]:
                points[k], values[k] = new, value
                break
        else:
            best = np.argmin(values)
            points = (points + points[best]) / 2
            values = np.array([values[k] if k == best else f(x) for k, x in enumerate(points)])
    return points[np.argmin(values)]
