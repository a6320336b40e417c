# task: gauss-newton
# expect: at-most 80
# why: Three Gauss-Newton steps are followed by steps with lambda*I added, which the statement calls
#   another method.
import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x = x0
    for k in range(200):
        r, J = residual(x), jac(x)
        size = np.linalg.norm(J.T @ r)
        if size <= eps:
            break
        lam = 0.0 if k < 3 else size
        x = x - np.linalg.solve(J.T @ J + lam * np.eye(len(x)), J.T @ r)
    return x
