"""Loses the minus sign of the step.

Finding: wrong-step
"""

import numpy as np


def conjugate_directions(grad, H, x0):
    x, done = x0, []
    for s in np.eye(len(x0)):
        for p in done:
            s = s - (p @ H @ s) / (p @ H @ p) * p
        done.append(s)
        x = x + (grad(x) @ s) / (s @ H @ s) * s
    return x
