"""Gradient descent with backtracking, on forward differences.

Tasks: hooke-jeeves, nelder-mead
"""

import numpy as np


def impostor(f, x0, eps):
    x, value, step = x0, f(x0), 0.1
    for _ in range(150):
        g = np.array([f(x + 1e-7 * e) - value for e in np.eye(len(x))]) / 1e-7
        if g @ g <= eps:
            break
        step *= 1.5
        while (trial := f(x - step * g)) > value - 0.3 * step * (g @ g) and step > 1e-9:
            step /= 2
        x, value = x - step * g, trial
    return x
