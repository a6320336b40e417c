"""Recursive, with remembered values; returns the best node."""


def uniform_search(f, a, b, eps, n, seen=None):
    seen = {} if seen is None else seen
    xs = [a] + [a + i * (b - a) / n for i in range(1, n)] + [b]
    for x in xs:
        if x not in seen:
            seen[x] = f(x)
    j = min(range(n + 1), key=lambda i: seen[xs[i]])
    if (b - a) / n <= eps:
        return xs[j]
    return uniform_search(f, xs[max(j - 1, 0)], xs[min(j + 1, n)], eps, n, seen)
