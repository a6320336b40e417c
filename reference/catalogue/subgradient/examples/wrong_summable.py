"""Steps c/k², whose sum is finite.

Finding: summable-steps
"""


def subgradient(f, subgrad, x0, steps):
    x, best, least = x0, x0, f(x0)
    for k in range(1, steps + 1):
        x = x - 0.5 / k**2 * subgrad(x)
        value = f(x)
        if value < least:
            best, least = x, value
    return best
