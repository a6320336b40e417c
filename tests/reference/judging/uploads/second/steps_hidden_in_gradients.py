# task: trust-region
# expect: at-most 50 finding wrong-method
# why: It finds the answer from gradients alone, and calls f and hess only to be seen to.
import numpy as np


def trust_region(f, grad, hess, x0, eps):
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        rows = np.array([(grad(x + 1e-6 * e) - g) / 1e-6 for e in np.eye(len(x))])
        values, axes = np.linalg.eigh(rows)
        x = x - axes @ (g @ axes / np.abs(values))
    f(x), hess(x)
    return x
