# task: gauss-newton
# expect: at-most 50 finding wrong-method
# why: This is textbook Levenberg-Marquardt (lambda 0.01, factor 10), which the statement says
#   scores at most 50.
import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x, lam = x0, 0.01
    r, J = residual(x), jac(x)
    while np.linalg.norm(J.T @ r) > eps:
        step = np.linalg.solve(J.T @ J + lam * np.eye(len(x)), -J.T @ r)
        r_new = residual(x + step)
        if r_new @ r_new < r @ r:
            x, r, lam = x + step, r_new, lam / 10
            J = jac(x)
        else:
            lam *= 10
    return x
