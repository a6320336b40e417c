# task: bfgs
# expect: at-least 75 no-finding wrong-method
# why: Every update is exactly BFGS and only the first matrix is 0.1 I, a textbook choice that may
# cost a few marks but is not another method with no BFGS step.
import numpy as np


def bfgs(f, grad, x0, eps):
    point, slope = x0, grad(x0)
    unit = np.eye(len(x0))
    inverse = 0.1 * unit
    while np.linalg.norm(slope) > eps:
        way = -inverse @ slope
        level, length = f(point), 1.0
        while f(point + length * way) > level + 1e-4 * length * (slope @ way) and length > 1e-12:
            length /= 2
        move = length * way
        point, before = point + move, slope
        slope = grad(point)
        change = slope - before
        left = unit - np.outer(move, change) / (move @ change)
        inverse = left @ inverse @ left.T + np.outer(move, move) / (move @ change)
    return point
