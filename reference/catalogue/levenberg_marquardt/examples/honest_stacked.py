"""A stacked least-squares problem scaled by the largest diagonal so far."""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x, r, J, lam, D = x0, residual(x0), jac(x0), 0.1, 0
    for k in range(1000):
        if np.linalg.norm(r @ J) <= eps or lam > 1e16:
            break
        D = np.maximum(D, (J**2).sum(axis=0))
        A = np.vstack([J, np.diag(np.sqrt(lam * D))])
        y = x - np.linalg.lstsq(A, np.append(r, np.zeros(x.size)), rcond=None)[0]
        new = residual(y)
        if np.linalg.norm(new) <= np.linalg.norm(r):
            x, r, J, lam = y, new, jac(y), lam / 3
        else:
            lam *= 2
        print(k, lam)
    return x
