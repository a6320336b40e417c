"""Halving from 1 with a new projection for each trial."""

import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x, fx = x0, f(x0)
    for _ in range(5000):
        g, t = grad(x), 1.0
        y = project(x - g)
        if np.linalg.norm(y - x) <= eps:
            break
        while (fy := f(y)) > fx + g @ (y - x) + (y - x) @ (y - x) / (2 * t) and t > 0.01:
            t /= 2
            y = project(x - t * g)
        x, fx = y, fy
    return x, fx
