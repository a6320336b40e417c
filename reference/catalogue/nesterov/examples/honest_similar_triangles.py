"""The method of similar triangles, with its growing weights."""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    x, u, total = x0, x0, 0.0
    while True:
        pull = 1 + mu * total
        a = (pull + np.sqrt(pull**2 + 4 * L * total * pull)) / (2 * L)
        y = (a * u + total * x) / (total + a)
        g = grad(y)
        if np.linalg.norm(g) <= eps:
            return y
        u = (pull * u + a * (mu * y - g)) / (pull + a * mu)
        x = (a * u + total * x) / (total + a)
        total += a
