"""The constant step c/√steps and the plain average, with no call to f."""

import math

import numpy as np


def subgradient(f, subgrad, x0, steps):
    alpha = 0.3 / math.sqrt(steps)
    x, total = x0, np.zeros(len(x0))
    for _ in range(steps):
        x = x - alpha * subgrad(x)
        total += x
    return total / steps
