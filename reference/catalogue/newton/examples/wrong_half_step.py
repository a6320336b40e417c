"""Takes half of the Newton step every time.

Finding: slow-convergence
"""

import numpy as np


def newton(f, grad, hess, x0, eps):
    x = x0
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        x = x + 0.5 * p
    return x
