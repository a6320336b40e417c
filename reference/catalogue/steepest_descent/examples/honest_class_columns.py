"""A helper class with column vectors and golden section on [0, 10]."""

import math

import numpy as np


def golden_section(f, a, b, eps):
    tau = (math.sqrt(5) - 1) / 2
    x1, x2 = b - tau * (b - a), a + tau * (b - a)
    f1, f2 = f(x1), f(x2)
    while b - a > eps:
        if f1 <= f2:
            b, x2, f2 = x2, x1, f1
            x1 = b - tau * (b - a)
            f1 = f(x1)
        else:
            a, x1, f1 = x1, x2, f2
            x2 = a + tau * (b - a)
            f2 = f(x2)
    return (a + b) / 2


class Descent:
    def __init__(self, f, grad, x0):
        self.f, self.grad = f, grad
        self.go_to(np.reshape(x0, (-1, 1)))

    def go_to(self, column):
        self.column, self.x = column, column.ravel()
        self.g = self.grad(self.x).reshape(-1, 1)

    def along(self, t):
        return self.f((self.column - t * self.g).ravel())


def steepest_descent(f, grad, x0, eps):
    state = Descent(f, grad, x0)
    while (state.g.T @ state.g).item() > eps**2:
        t = golden_section(state.along, 0, 10, 1e-7)
        state.go_to(state.column - t * state.g)
    return state
