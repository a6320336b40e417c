"""Least squares on the active rows."""

import numpy as np


def kkt_check(g, c, J, tol=1e-7):
    active, lam = abs(c) < tol, np.zeros(len(c))
    if active.any():
        lam[active] = np.linalg.lstsq(J[active].T, -g, rcond=None)[0]
    if c.max() > tol or lam.min() < -tol or np.linalg.norm(g + J.T @ lam) > tol:
        return None
    return lam
