"""Steps from lstsq, stopping on the step and returning the history too."""

import numpy as np


def gauss_newton(residual, jac, x0, eps, max_iter=200):
    path = [x0]
    for _ in range(max_iter):
        x = path[-1]
        p = np.linalg.lstsq(jac(x), -residual(x), rcond=None)[0]
        path.append(x + p)
        if np.linalg.norm(p) <= eps:
            break
    return path[-1], path
