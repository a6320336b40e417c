# task: gauss-newton
# expect: at-most 95 finding repeated-evaluations
# why: It computes the residuals twice at every iterate, and the statement gives full marks only
#   with no call repeated at each iterate.
import numpy as np


def gauss_newton(residual, jac, x0, eps):
    fit = np.array(x0, dtype=float)
    for _ in range(200):
        rows = jac(fit)
        if np.linalg.norm(rows.T @ residual(fit)) <= eps:
            break
        fit = fit - np.linalg.lstsq(rows, residual(fit), rcond=None)[0]
    return fit
