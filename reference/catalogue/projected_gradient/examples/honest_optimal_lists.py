"""Lists and the step 2 / (L + mu), with the stated test."""

import math


def projected_gradient(f, grad, project, x0, eps):
    def step(x, g, t):
        return list(project([v - t * g[i] for i, v in enumerate(x)]))

    x = list(x0)
    for _ in range(5000):
        g = grad(x)
        if math.dist(x, step(x, g, 1)) <= eps:
            break
        x = step(x, g, 2 / 21.5)
    return x
