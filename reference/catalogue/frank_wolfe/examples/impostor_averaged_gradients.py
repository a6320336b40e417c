"""Gives lmo a running average of the gradients."""


def frank_wolfe(f, grad, lmo, x0, eps):
    x, mean = x0, 0.0
    for k in range(100):
        gamma = 2 / (k + 2)
        mean = (1 - gamma) * mean + gamma * grad(x)
        x = x + gamma * (lmo(mean) - x)
    return x
