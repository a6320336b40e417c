# task: dfp
# expect: full
# why: The first matrix is the inverse of a Hessian by differences, whose points are no iterates.
import numpy as np


def dfp(f, grad, x0, eps):
    x, g = x0, grad(x0)
    columns = np.array([(grad(x + 1e-6 * axis) - g) / 1e-6 for axis in np.eye(len(x))])
    h = np.linalg.inv((columns + columns.T) / 2)
    while np.linalg.norm(g) > eps:
        s, level = -h @ g, f(x)
        while f(x + s) > level + 1e-4 * (g @ s):
            s = s / 2
        x, old = x + s, g
        g = grad(x)
        y = g - old
        h = h + np.outer(s, s) / (s @ y) - np.outer(h @ y, h @ y) / (y @ h @ y)
    return x
