# task: adam
# expect: at-most 20 finding uphill
# why: Adam with one wrong sign in the first moment and no bias correction climbs at every step, and
# the second slip should not hide that.
import numpy as np


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, m, v = x0, 0.0, 0.0
    for _ in range(steps):
        g = grad(x)
        m = beta1 * m - (1 - beta1) * g
        v = beta2 * v + (1 - beta2) * g * g
        x = x - alpha * m / (np.sqrt(v) + 1e-8)
    return x
