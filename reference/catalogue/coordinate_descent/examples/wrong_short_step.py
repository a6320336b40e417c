"""Takes the constant step 0.02.

Finding: slow-convergence
"""

import numpy as np


def coordinate_descent(f, grad, x0, eps):
    x = x0
    for k in range(600):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        i = k % x.size
        x[i] -= 0.02 * g[i]
    return x
