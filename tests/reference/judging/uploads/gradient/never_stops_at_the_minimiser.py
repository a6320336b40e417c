# task: newton
# expect: at-most 85 at-least 70 first too-many-evaluations
# why: It has no stopping test, and spends most of its 60 iterations at the minimiser.
import numpy as np


def newton(f, grad, hess, x0, eps):
    for _ in range(60):
        x0 = x0 - np.linalg.solve(hess(x0), grad(x0))
    return x0
