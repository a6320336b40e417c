"""Central differences of the central-difference gradient."""

import numpy as np


def derivative(f, x, h):
    return np.array([(f(x + e) - f(x - e)) / (2 * e.max()) for e in np.diag(h * (1 + abs(x)))])


def finite_differences(f, x):
    H = derivative(lambda y: derivative(f, y, 1e-4), x, 1e-4)
    return derivative(f, x, 1e-6), (H + H.T) / 2
