"""An endless generator of iterates with the step 0.8 / L, read until the gradient is short."""

import math
from itertools import islice

import numpy as np

MAX_ITERATES = 10_000


def iterates(grad, x, alpha):
    while True:
        g = grad(x)
        yield x, math.hypot(*g)
        x = x - alpha * g


def gradient_constant(grad, x0, eps, L):
    sequence = iterates(grad, np.array(x0, dtype=float), 0.8 / L)
    for x, length in islice(sequence, MAX_ITERATES):
        if length <= eps:
            return x
    raise RuntimeError("the gradient did not fall to eps")
