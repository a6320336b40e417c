"""Works out the number of halvings first and returns (x, history)."""

import math


def dichotomy(f, a, b, eps):
    gap = 0.9 * eps
    n = math.ceil(math.log2(max((b - a - gap) / (2 * eps - gap), 1)))
    history = [[a, b]]
    for _ in range(n):
        left, right = (a + b - gap) / 2, (a + b + gap) / 2
        a, b = (a, right) if f(left) <= f(right) else (left, b)
        history.append([a, b])
    return (a + b) / 2, history
