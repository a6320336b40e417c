"""Takes the step 2.5/L.

Finding: step-too-long
"""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    for _ in range(40):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - 2.5 * g / L
    return x
