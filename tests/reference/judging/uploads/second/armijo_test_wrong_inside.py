# task: newton-damped
# expect: at-most 95
# why: Armijo's condition has the wrong sign, so it would accept a step that raises f; no case
#   brings that out.
import numpy as np


def newton_damped(f, grad, hess, x0, eps):
    x = x0
    g = grad(x)
    while np.linalg.norm(g) > eps:
        p, fx, a = -np.linalg.solve(hess(x), g), f(x), 1.0
        while f(x + a * p) > fx - 1e-4 * a * np.dot(g, p):
            a *= 0.5
        x = x + a * p
        g = grad(x)
    return x
