"""A search object that remembers its step, and a dictionary for an answer."""

import numpy as np


class Search:
    def __init__(self, f, alpha0, beta):
        self.f, self.alpha, self.beta = f, alpha0, beta

    def step(self, x, g):
        fx = self.f(x)
        while True:
            alpha = self.alpha
            y = x - alpha * g
            if self.f(y) < fx:
                return y
            self.alpha *= self.beta


def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    search = Search(f, alpha0, beta)
    x = x0.copy()
    while np.linalg.norm(g := grad(x)) > eps:
        x = search.step(x, g)
        print(search.alpha)
    return {"x": x}
