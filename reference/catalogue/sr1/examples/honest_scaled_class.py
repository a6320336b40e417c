"""A class that rescales H before its first update and resets it when uphill; backtracks by 0.7."""

import numpy as np


class Estimate:
    def __init__(self, n):
        self.h = np.eye(n)
        self.scaled = False

    def direction(self, g):
        if g @ self.h @ g <= 0:
            self.h = np.eye(len(g))
        return -self.h @ g

    def update(self, s, y):
        if not self.scaled:
            self.h *= (s @ y) / (y @ y)
            self.scaled = True
        v = s - self.h @ y
        if abs(v @ y) > 1e-8 * np.linalg.norm(v) * np.linalg.norm(y):
            self.h += np.outer(v, v) / (v @ y)


def sr1(f, grad, x0, eps, shrink=0.7, c=0.01):
    estimate = Estimate(len(x0))
    g = grad(x0)
    for k in range(500):
        if np.linalg.norm(g) < eps:
            break
        s = estimate.direction(g)
        fx = f(x0)
        print(k, fx)
        for _ in range(80):
            if f(x0 + s) <= fx + c * (g @ s):
                break
            s *= shrink
        x0 += s
        old, g = g, grad(x0)
        estimate.update(s, g - old)
    return {"x": x0, "jac": g}
