"""Lists, steps c/√k, and the average weighted by the steps."""


def subgradient(f, subgrad, x0, steps):
    x = list(x0)
    total, weight = [0.0] * len(x), 0.0
    for k in range(1, steps + 1):
        alpha = 0.2 / k**0.5
        total = [s + alpha * xi for s, xi in zip(total, x, strict=True)]
        weight += alpha
        x = [xi - alpha * gi for xi, gi in zip(x, subgrad(x), strict=True)]
    return [s / weight for s in total]
