"""Fletcher-Reeves, restarted every n steps, with golden section on [0, 1]."""

import numpy as np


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


def nonlinear_cg(f, grad, x0, eps, max_iter=1000):
    x = x0.copy()
    g = grad(x)
    d = -g
    for k in range(1, max_iter + 1):
        if np.linalg.norm(g) <= eps:
            break
        x = x + golden(lambda t, x=x, d=d: f(x + t * d), 0, 1) * d
        new = grad(x)
        beta = 0 if k % len(x) == 0 else (new @ new) / (g @ g)
        g, d = new, -new + beta * d
    return x
