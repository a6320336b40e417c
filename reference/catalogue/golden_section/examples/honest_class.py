"""A helper class holding the bracket; the answer is in .x."""

import numpy as np


class Bracket:
    K = (np.sqrt(5) - 1) / 2

    def __init__(self, f, a, b):
        self.f, self.near, self.far = f, a, b
        self.x = b + self.K * (a - b)
        self.fun = f(self.x)

    def shrink(self):
        trial = self.near + self.K * (self.far - self.near)
        value = self.f(trial)
        if value < self.fun:
            self.near, self.x, self.fun = self.x, trial, value
        else:
            self.near, self.far = trial, self.near


def golden_section(f, a, b, eps):
    bracket = Bracket(f, a, b)
    while abs(bracket.far - bracket.near) > eps:
        bracket.shrink()
    return bracket
