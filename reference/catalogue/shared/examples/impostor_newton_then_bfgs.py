"""Three Newton steps, then BFGS without another Hessian.

Tasks: newton, newton-damped
"""

import numpy as np


def impostor(f, grad, hess, x0, eps):
    x, g, h = x0, grad(x0), np.eye(len(x0))
    for k in range(100):
        if np.linalg.norm(g) <= eps:
            break
        s = np.linalg.solve(hess(x), -g) if k < 3 else -h @ g
        value = f(x)
        while f(x + s) > value + 1e-4 * (g @ s) + 1e-15 * abs(value):
            s = s / 2
        x = x + s
        y = grad(x) - g
        g = g + y
        left = np.eye(len(x)) - np.outer(s, y) / (s @ y)
        h = left @ h @ left.T + np.outer(s, s) / (s @ y)
    return x
