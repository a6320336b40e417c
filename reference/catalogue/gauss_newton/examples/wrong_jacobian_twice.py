"""Asks for the Jacobian in the test and again for the step.

Finding: repeated-evaluations
"""

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x = x0
    for _ in range(50):
        r, j = residual(x), jac(x)
        if np.linalg.norm(jac(x).T @ r) <= eps:
            break
        x = x - np.linalg.solve(j.T @ j, j.T @ r)
    return x
