# task: penalty
# expect: at-least 45 no-finding single-stage
# why: It starts from t = 1 and solves every inner problem, but by differences of f, so the report
# should say that grad is never called and not that stages are missing.
import numpy as np


def descend(cost, point, eps):
    def slope_at(z):
        return np.array([cost(z + h) - cost(z - h) for h in 1e-6 * np.eye(z.size)]) / 2e-6

    unit = np.eye(point.size)
    inverse, slope = unit, slope_at(point)
    for _ in range(200):
        if np.linalg.norm(slope) <= eps:
            break
        way, length, level = -inverse @ slope, 1.0, cost(point)
        while cost(point + length * way) > level + 1e-4 * length * (slope @ way):
            length /= 2
        move, before = length * way, slope
        point = point + move
        slope = slope_at(point)
        if (curve := move @ (slope - before)) > 0:
            left = unit - np.outer(move, slope - before) / curve
            inverse = left @ inverse @ left.T + np.outer(move, move) / curve
    return point


def penalty(f, grad, cons, cons_jac, x0, eps):
    point, t = x0, 1.0
    while True:
        point = descend(lambda z, t=t: f(z) + t * np.sum(np.maximum(cons(z), 0) ** 2), point, eps)
        if max(cons(point)) <= eps:
            return point
        t *= 10
