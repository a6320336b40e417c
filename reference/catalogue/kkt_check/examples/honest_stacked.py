"""Stationarity and slackness solved as one system."""

import numpy as np


def kkt_check(g, c, J):
    A = np.vstack([J.T, np.diag(1.0 * (abs(c) > 1e-7))])
    b = np.append(-g, np.zeros(c.size))
    Q, R = np.linalg.qr(A)
    lam = np.linalg.solve(R, Q.T @ b)
    return lam.clip(0) if max(*c, *-lam, *abs(A @ lam - b)) < 1e-8 else None
