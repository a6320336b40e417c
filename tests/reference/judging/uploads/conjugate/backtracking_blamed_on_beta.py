# task: nonlinear-cg
# expect: at-most 70 finding loose-search no-finding wrong-method
# why: Beta is a correct clipped Polak-Ribiere and only the backtracking search is at fault, so the
# finding must not send the student to beta.
import numpy as np


def nonlinear_cg(f, grad, x0, eps):
    x, g = x0, grad(x0)
    d, t = -g, 1.0
    for _ in range(600):
        if np.linalg.norm(g) <= eps:
            break
        level = f(x)
        while f(x + t * d) > level + 1e-4 * t * (g @ d):
            t /= 2
        x = x + t * d
        fresh = grad(x)
        d = -fresh + max(0.0, fresh @ (fresh - g) / (g @ g)) * d
        g = fresh
        if g @ d >= 0:
            d = -g
    return x
