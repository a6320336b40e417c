# task: nonlinear-cg
# expect: at-least 90 finding repeated-evaluations no-finding wrong-method
# why: Correct Fletcher-Reeves that asks grad again at the previous iterate for beta, which is waste
# and not another method.
import numpy as np


def section(phi, lo, hi, width):
    r = (5**0.5 - 1) / 2
    u, v = hi - r * (hi - lo), lo + r * (hi - lo)
    pu, pv = phi(u), phi(v)
    while hi - lo > width:
        if pu < pv:
            hi, v, pv = v, u, pu
            u = hi - r * (hi - lo)
            pu = phi(u)
        else:
            lo, u, pu = u, v, pv
            v = lo + r * (hi - lo)
            pv = phi(v)
    return (lo + hi) / 2


def nonlinear_cg(f, grad, x0, eps):
    trail = [np.array(x0, dtype=float)]
    for k in range(500):
        here = trail[-1]
        g = grad(here)
        if np.linalg.norm(g) <= eps:
            break
        if k % len(here) == 0:
            d = -g
        else:
            before = grad(trail[-2])
            d = -g + (g @ g) / (before @ before) * d
        trail.append(here + section(lambda t, here=here, d=d: f(here + t * d), 0, 1, 1e-6) * d)
    return trail[-1]
