"""Column vectors, each direction made conjugate to all earlier ones; returns a dict."""

import numpy as np


def linear_cg(matvec, b, x0, eps):
    def times(v):
        return matvec(v.ravel()).reshape(-1, 1)

    x = x0.reshape(-1, 1)
    r = b.reshape(-1, 1) - times(x)
    kept = []
    while np.linalg.norm(r) > eps and len(kept) < len(b):
        p = r
        for q, aq in kept:
            p = p - (aq.T @ p) / (aq.T @ q) * q
        ap = times(p)
        alpha = (r.T @ p) / (p.T @ ap)
        x = x + alpha * p
        r = r - alpha * ap
        kept.append((p, ap))
    return {"x": x.ravel(), "iterations": len(kept)}
