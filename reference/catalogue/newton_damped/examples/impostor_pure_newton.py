"""Takes the full Newton step whatever it does to f.

Finding: wrong-method
"""

import numpy as np


def newton_damped(f, grad, hess, x0, eps):
    x = x0
    for _ in range(40):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        x = x + p
    return x
