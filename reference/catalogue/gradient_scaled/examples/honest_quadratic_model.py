"""Steps to the minimum of the quadratic model."""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    x = x0
    while True:
        g, h = grad(x), hess(x)
        if np.linalg.norm(g) < eps:
            return {"x": x}
        d = g / h.diagonal()
        x = x - (g @ d) / (d @ h @ d) * d
