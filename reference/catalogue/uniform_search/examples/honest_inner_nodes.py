"""Inner nodes only, stops at twice eps and reports the value."""


def uniform_search(f, a, b, eps, n):
    while b - a > 2 * eps:
        h = (b - a) / n
        best = min((a + i * h for i in range(1, n)), key=f)
        a, b = best - h, best + h
    x = (a + b) / 2
    return x, f(x)
