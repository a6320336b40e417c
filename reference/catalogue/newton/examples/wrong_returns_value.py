"""Returns the least value instead of the point.

Finding: bad-return
"""

import numpy as np


def newton(f, grad, hess, x0, eps):
    x = x0
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        x = x + p
    return f(x)
