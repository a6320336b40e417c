"""Three sequences, with the curvature γ of the estimate starting at L."""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    x, v, gamma = x0, x0, L
    while True:
        alpha = (mu - gamma + np.sqrt((gamma - mu) ** 2 + 4 * L * gamma)) / (2 * L)
        following = (1 - alpha) * gamma + alpha * mu
        y = (alpha * gamma * v + following * x) / (gamma + alpha * mu)
        g = grad(y)
        x = y - g / L
        if g @ g <= eps**2:
            return x
        v = ((1 - alpha) * gamma * v + alpha * mu * y - alpha * g) / following
        gamma = following
