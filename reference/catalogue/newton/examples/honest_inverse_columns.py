"""The inverse Hessian and column vectors, returning (x, f, steps)."""

import numpy as np


def newton(f, grad, hess, x0, eps, max_iter=100):
    x = np.reshape(x0, (-1, 1))
    for k in range(max_iter):
        g = grad(x.ravel()).reshape(-1, 1)
        print("iteration", k, "f =", f(x.ravel()))
        if np.sqrt(np.sum(g**2)) < eps:
            break
        x = x - np.linalg.inv(hess(x.ravel())).dot(g)
    return x.ravel(), f(x.ravel()), k
