"""Never checks that the point is feasible.

Finding: feasibility-ignored
"""

import numpy as np


def kkt_check(g, c, J):
    active = np.abs(c) < 1e-7
    lam = np.zeros(len(c))
    lam[active] = np.linalg.lstsq(J[active].T, -g, rcond=None)[0]
    if np.linalg.norm(g + J.T @ lam) > 1e-7:
        return None
    if lam.min() < -1e-7:
        return None
    return lam
