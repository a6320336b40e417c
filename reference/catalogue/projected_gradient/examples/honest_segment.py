"""One projection, then Armijo's rule on the segment."""

import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x = x0
    for k in range(5000):
        g = grad(x)
        d = project(x - g) - x
        if np.linalg.norm(d) <= eps:
            break
        fx, t = f(x), 1.0
        while f(x + t * d) > fx + 0.3 * t * (g @ d) and t > 1e-6:
            t /= 2
        x = x + t * d
        print(k, fx)
    return {"x": x}
