"""Returns the last iterate, as a descent method would.

Finding: wrong-return
"""

import numpy as np


def subgradient(f, subgrad, x0, steps):
    x = x0
    for k in range(1, steps + 1):
        x = x - 0.3 / np.sqrt(k) * subgrad(x)
    return x
