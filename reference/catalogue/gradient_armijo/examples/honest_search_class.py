"""A search object that remembers its step, and a dictionary for an answer."""

import numpy as np


class Search:
    def __init__(self, f, alpha0, c1, beta):
        self.f, self.alpha, self.beta = f, alpha0, beta
        self.c1 = c1

    def step(self, x, g):
        fx = self.f(x)
        while True:
            alpha = self.alpha
            y = x - alpha * g
            if self.f(y) <= fx - self.c1 * alpha * np.dot(g, g):
                return y
            self.alpha *= self.beta


def gradient_armijo(f, grad, x0, eps, alpha0, c1, beta):
    search = Search(f, alpha0, c1, beta)
    x = x0.copy()
    while np.linalg.norm(g := grad(x)) > eps:
        x = search.step(x, g)
        print(search.alpha)
    return {"x": x}
