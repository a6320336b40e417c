"""Gives every constraint a multiplier.

Finding: slackness-ignored
"""

import numpy as np


def kkt_check(g, c, J):
    if c.max() > 1e-7:
        return None
    lam = np.linalg.lstsq(J.T, -g, rcond=None)[0]
    if np.linalg.norm(g + J.T @ lam) > 1e-7:
        return None
    if lam.min() < -1e-7:
        return None
    return lam
