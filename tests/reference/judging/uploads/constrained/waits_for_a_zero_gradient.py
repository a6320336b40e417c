# task: projected-gradient
# expect: at-most 90 first too-many-evaluations
# why: It idles at the solution until its cap, since the gradient does not vanish there.
import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x = x0
    for _ in range(500):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = project(x - 0.1 * g)
    return x
