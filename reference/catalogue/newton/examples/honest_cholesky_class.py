"""A helper class that solves by Cholesky; the answer is in .x."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve


class Solver:
    def __init__(self, grad, hess, x):
        self.grad, self.hess = grad, hess
        self.x, self.g = x, grad(x)

    def step(self):
        self.x = self.x - cho_solve(cho_factor(self.hess(self.x)), self.g)
        self.g = self.grad(self.x)


def newton(f, grad, hess, x0, eps):
    solver = Solver(grad, hess, x0)
    while np.linalg.norm(solver.g) > eps:
        solver.step()
    return solver
