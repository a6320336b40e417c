"""Takes half of every step.

Finding: slow-convergence
"""

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x = x0
    for _ in range(50):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        x = x - 0.5 * np.linalg.solve(j.T @ j, j.T @ r)
    return x
