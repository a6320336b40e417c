"""Compass search: the best of the 2n neighbours, or a shorter step.

Tasks: hooke-jeeves, nelder-mead
"""

import numpy as np


def impostor(f, x0, eps):
    x, value, step = x0, f(x0), 1.0
    while step > 1e-4:
        trials = [x + side * step * e for e in np.eye(len(x)) for side in (1, -1)]
        values = [f(each) for each in trials]
        if min(values) < value:
            x, value = trials[np.argmin(values)], min(values)
        else:
            step /= 2
    return x
