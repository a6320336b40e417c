# task: gauss-newton
# expect: full
# why: Its line search asks for the Jacobian at every trial point, and none of those is an iterate.
import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x = x0
    while np.linalg.norm((r := residual(x)) @ (rows := jac(x))) > eps:
        p, low, high = np.linalg.lstsq(rows, -r, rcond=None)[0], 0.0, 2.0
        for _ in range(16):
            t = (low + high) / 2
            low, high = (t, high) if residual(x + t * p) @ jac(x + t * p) @ p < 0 else (low, t)
        x = x + (low + high) / 2 * p
    return x
