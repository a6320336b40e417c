"""Recursion, with probes a hundredth of the length from the middle."""


def dichotomy(f, a, b, eps):
    m = a + (b - a) / 2
    if abs(b - a) < 2 * eps:
        return m
    d = (b - a) / 100
    if f(m - d) < f(m + d):
        return dichotomy(f, a, m + d, eps)
    return dichotomy(f, m - d, b, eps)
