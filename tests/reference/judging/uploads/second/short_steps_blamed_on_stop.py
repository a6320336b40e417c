# task: newton
# expect: at-most 70 finding slow-convergence no-finding stopped-early
# why: The stopping test is right and the cap ample for Newton; the one fault is the constant step
#   0.1, so the report should name the linear rate.
import numpy as np


def newton(f, grad, hess, x0, eps):
    point = x0
    for _ in range(100):
        slope = grad(point)
        if np.linalg.norm(slope) <= eps:
            break
        point = point - 0.1 * np.linalg.solve(hess(point), slope)
    return point
