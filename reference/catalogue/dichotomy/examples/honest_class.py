"""A helper class that always looks at both quarter points; the answer is in .x."""

import numpy as np


class Halving:
    def __init__(self, f, a, b):
        self.f = f
        self.length = b - a
        self.x = (a + b) / 2
        self.fun = f(self.x)

    def step(self):
        points = self.x + self.length * np.array([-0.25, 0, 0.25])
        values = [self.f(points[0]), self.fun, self.f(points[2])]
        i = np.argmin(values)
        self.x, self.fun = points[i], values[i]
        self.length /= 2


def dichotomy(f, a, b, eps):
    search = Halving(f, a, b)
    while search.length >= eps:
        search.step()
    return search
