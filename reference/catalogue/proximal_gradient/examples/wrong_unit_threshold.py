"""Gives prox 1 in place of the step.

Finding: wrong-threshold
"""


def proximal_gradient(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        x = prox(x - grad(x) / L, 1.0)
    return x
