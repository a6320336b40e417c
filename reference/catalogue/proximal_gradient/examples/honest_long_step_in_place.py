"""The step 1.9/L, with updates in place and a history."""


def proximal_gradient(grad, prox, x0, steps, L):
    step = 1.9 / L
    x, history = x0, [x0.copy()]
    for _ in range(1, steps):
        g = grad(x)
        g *= step
        x -= g
        x[:] = prox(x, step)
        history.append(x.copy())
    return x, history
