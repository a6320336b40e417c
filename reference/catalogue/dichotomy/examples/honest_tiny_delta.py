"""Two probes very close together, returning (x, f(x), calls)."""


def dichotomy(func, left, right, tol, delta=1e-9, max_iter=1000):
    calls = 0
    while (right - left) / 2 > tol and calls < 2 * max_iter:
        mid = 0.5 * (left + right)
        if func(mid + delta) > func(mid - delta):
            right = mid + delta
        else:
            left = mid - delta
        calls += 2
    x = 0.5 * (left + right)
    return x, func(x), calls + 1
