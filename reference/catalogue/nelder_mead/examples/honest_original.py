"""The form of 1965: a greedy expansion, a swap before the contraction, and a regular simplex."""

import numpy as np


def nelder_mead(f, x0, eps):
    n = len(x0)
    shift = (np.sqrt(n + 1) - 1) / (n * np.sqrt(2))
    p = [x0] + [x0 + shift + e / np.sqrt(2) for e in np.eye(n)]
    y = [f(x) for x in p]
    while np.std(y) > eps:
        low, high = int(np.argmin(y)), int(np.argmax(y))
        centre = (sum(p) - p[high]) / n
        star = 2 * centre - p[high]
        y_star = f(star)
        if y_star < y[low]:
            double = 2 * star - centre
            y_double = f(double)
            p[high], y[high] = (double, y_double) if y_double < y[low] else (star, y_star)
        elif y_star <= sorted(y)[-2]:
            p[high], y[high] = star, y_star
        else:
            if y_star <= y[high]:
                p[high], y[high] = star, y_star
            double = (p[high] + centre) / 2
            y_double = f(double)
            if y_double <= y[high]:
                p[high], y[high] = double, y_double
                continue
            for i in range(n + 1):
                if i != low:
                    p[i] = (p[i] + p[low]) / 2
                    y[i] = f(p[i])
    return p[int(np.argmin(y))]
