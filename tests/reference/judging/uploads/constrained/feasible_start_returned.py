# task: penalty
# expect: at-most 40 first no-work no-finding wrong-method
# why: It is the quadratic penalty method with the test of step 3 placed before the first solve, so
# the fault to name is that a feasible x0 comes back untouched.
import numpy as np


def settle(cost, slope_at, point, eps):
    for _ in range(3000):
        slope = slope_at(point)
        if np.linalg.norm(slope) <= eps:
            break
        bend = np.array([slope_at(point + h) - slope for h in 1e-7 * np.eye(point.size)]) / 1e-7
        way, level = -np.linalg.solve(bend, slope), cost(point)
        if way @ slope >= 0:
            way = -slope
        while cost(point + way) > level + 1e-4 * (slope @ way):
            way = way / 2
        point = point + way
    return point


def penalty(f, grad, cons, cons_jac, x0, eps):
    point, t = x0, 1.0
    while max(cons(point)) > eps:
        point = settle(
            lambda z, t=t: f(z) + t * np.sum(np.maximum(cons(z), 0) ** 2),
            lambda z, t=t: grad(z) + 2 * t * np.maximum(cons(z), 0) @ cons_jac(z),
            point,
            eps,
        )
        t *= 10
    return point
