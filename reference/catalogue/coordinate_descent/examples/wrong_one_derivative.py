"""Stops at the first small partial derivative.

Finding: inaccurate
"""


def coordinate_descent(f, grad, x0, eps):
    x = x0
    for k in range(300):
        g = grad(x)
        i = k % x.size
        if abs(g[i]) <= eps:
            break
        x[i] -= 0.1 * g[i]
    return x
