"""Binet's formula, two spare steps, and values computed when needed."""


def fib(k):
    return round(((1 + 5**0.5) / 2) ** (k + 1) / 5**0.5)


def fibonacci(f, a, b, eps):
    n = 2
    while (b - a) / fib(n) > eps:
        n += 1
    fy = fz = None
    for k in range(n + 2, 2, -1):
        y = a + fib(k - 2) / fib(k) * (b - a)
        z = a + fib(k - 1) / fib(k) * (b - a)
        if fy is None:
            fy = f(y)
        if fz is None:
            fz = f(z)
        if fy < fz:
            b, fy, fz = z, None, fy
        else:
            a, fy, fz = y, fz, None
    x = (a + b) / 2
    return x, f(x), n
