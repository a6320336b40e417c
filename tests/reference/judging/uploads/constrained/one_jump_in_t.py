# task: penalty
# expect: at-most 90
# why: It solves at t = 1 and then at t = 100000 with no stopping test, where the statement allows
# factors from 2 to 100.
import numpy as np


def penalty(f, grad, cons, cons_jac, x0, eps):
    x, n = x0, len(x0)
    for t in (1.0, 1e5):

        def P(z, t=t):
            return f(z) + t * np.sum(np.maximum(cons(z), 0) ** 2)

        for _ in range(300):
            c, J = cons(x), cons_jac(x)
            g = grad(x) + 2 * t * np.maximum(c, 0) @ J
            if np.linalg.norm(g) <= eps:
                break
            d = -np.linalg.solve(3 * np.eye(n) + 2 * t * J[c > 0].T @ J[c > 0], g)
            a, now = 1.0, P(x)
            while P(x + a * d) > now + 0.3 * a * (g @ d) and a > 1e-12:
                a /= 2
            x = x + a * d
    return x
