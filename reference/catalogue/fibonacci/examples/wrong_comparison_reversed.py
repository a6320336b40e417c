"""Keeps the part with the greater value.

Finding: comparison-reversed
"""


def fibonacci(f, a, b, eps):
    fib = [1, 1, 2, 3]
    while fib[-1] < (b - a) / eps:
        fib.append(fib[-1] + fib[-2])
    n = len(fib) - 1
    u, v = a + fib[n - 2] / fib[n] * (b - a), a + fib[n - 1] / fib[n] * (b - a)
    fu, fv = f(u), f(v)
    for k in range(n - 1, 2, -1):
        if fu > fv:
            b, v, fv = v, u, fu
            u = a + fib[k - 2] / fib[k] * (b - a)
            fu = f(u)
        else:
            a, u, fu = u, v, fv
            v = a + fib[k - 1] / fib[k] * (b - a)
            fv = f(v)
    return u if fu > fv else v
