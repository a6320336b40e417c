"""Makes a fixed number of steps, and returns the point with the least gap.

Finding: missed-stop
"""

import numpy as np


def frank_wolfe(f, grad, lmo, x0, eps):
    x, best, least = x0, x0, np.inf
    for k in range(700):
        g = grad(x)
        d = lmo(g) - x
        if -g @ d < least:
            best, least = x, -g @ d
        x = x + 2 / (k + 2) * d
    return best
