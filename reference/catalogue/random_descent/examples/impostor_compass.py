"""Compass search: steps along the axes in turn."""

import numpy as np


def random_descent(f, x0, radius, steps, rng):
    x, fx = x0, f(x0)
    axes = np.vstack([np.eye(len(x0)), -np.eye(len(x0))])
    for k in range(steps):
        y = x + radius * 0.98**k * axes[k % len(axes)]
        fy = f(y)
        if fy < fx:
            x, fx = y, fy
    return x
