"""Brackets the step by doubling, then golden section; returns an object with the field x."""

import numpy as np


class Result:
    def __init__(self, x, fun):
        self.x, self.fun = x, fun


def golden(phi, a, b, tol=1e-6):
    ratio = (5**0.5 - 1) / 2
    left, right = b - ratio * (b - a), a + ratio * (b - a)
    f_left, f_right = phi(left), phi(right)
    while b - a > tol:
        if f_left < f_right:
            b, right, f_right = right, left, f_left
            left = b - ratio * (b - a)
            f_left = phi(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + ratio * (b - a)
            f_right = phi(right)
    return (a + b) / 2


def search(f, x, d):
    def phi(t):
        return f(x + t * d)

    end, value = 2.0, phi(1.0)
    while (further := phi(end)) < value:
        end, value = 2 * end, further
    return golden(phi, 0.0, end, tol=1e-5)


def bfgs(f, grad, x0, eps):
    x, g = x0, grad(x0)
    h = eye = np.eye(len(x))
    for _ in range(300):
        if np.linalg.norm(g) <= eps:
            break
        if g @ h @ g <= 0:
            h = eye
        d = -h @ g
        s = search(f, x, d) * d
        x = x + s
        old, g = g, grad(x)
        y = g - old
        if s @ y > 0:
            rho = 1 / (s @ y)
            h = (eye - rho * np.outer(s, y)) @ h @ (eye - rho * np.outer(y, s))
            h += rho * np.outer(s, s)
    return Result(x, f(x))
