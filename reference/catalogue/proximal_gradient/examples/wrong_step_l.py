"""Takes L for the step.

Finding: wrong-step
"""


def proximal_gradient(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        x = prox(x - L * grad(x), L)
    return x
