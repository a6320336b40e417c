"""Takes undamped steps.

Finding: wrong-method
"""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x = x0
    for _ in range(15):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        p = np.linalg.lstsq(j, -r, rcond=None)[0]
        x = x + p
    return x
