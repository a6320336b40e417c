# task: projected-gradient
# expect: at-least 80 first own-differences no-finding wrong-method
# why: A gradient by differences is waste, and the steps are the method.
import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x = x0
    for _ in range(100):
        g = np.array([f(x + h) - f(x - h) for h in 1e-5 * np.eye(x.size)]) / 2e-5
        if np.linalg.norm(x - project(x - g)) <= eps:
            break
        x = project(x - 0.1 * g)
    return x
