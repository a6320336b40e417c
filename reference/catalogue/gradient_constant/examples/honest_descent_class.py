"""A small class that keeps the point with its gradient and steps by 1.5 / L."""

import numpy as np


class Descent:
    def __init__(self, grad, start, alpha):
        self.grad = grad
        self.alpha = alpha
        self.move_to(np.array(start, dtype=float))

    def move_to(self, point):
        self.point = point
        self.slope = np.asarray(self.grad(point), dtype=float)

    def advance(self):
        self.move_to(self.point - self.alpha * self.slope)


def gradient_constant(grad, x0, eps, L):
    descent = Descent(grad, x0, 1.5 / L)
    while np.linalg.norm(descent.slope) > eps:
        descent.advance()
    return descent.point
