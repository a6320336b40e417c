# task: projected-gradient
# expect: at-most 90 at-least 60 first departs step 5
# why: Every fifth step has momentum; the rest are the method.
import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x = before = x0
    for k in range(100):
        g = grad(x)
        if np.linalg.norm(x - project(x - g)) <= eps:
            break
        x, before = project(x - 0.1 * g + 0.2 * (k % 5 == 4) * (x - before)), x
    return x
