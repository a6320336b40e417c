"""Scans from the right and keeps two cells even at an end."""


def uniform_search(f, a, b, eps, n, max_rounds=100):
    for _ in range(max_rounds):
        if b - a < eps:
            break
        h = (b - a) / n
        values = {i: f(min(b, a + i * h)) for i in range(n, -1, -1)}
        j = min(max(min(values, key=values.get), 1), n - 1)
        a, b = a + (j - 1) * h, min(b, a + (j + 1) * h)
        print(a, b)
    return {"x": (a + b) / 2}
