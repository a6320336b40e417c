"""Takes N from formula (4.24) of the notes.

Finding: too-few-points
"""

import math


def fibonacci(f, a, b, eps):
    fib = [1, 1, 2, 3]
    size = math.log(math.sqrt(5) * (b - a) / (2 * eps)) / math.log((1 + math.sqrt(5)) / 2)
    while len(fib) < math.ceil(size):
        fib.append(fib[-1] + fib[-2])
    n = len(fib) - 1
    u, v = a + fib[n - 2] / fib[n] * (b - a), a + fib[n - 1] / fib[n] * (b - a)
    fu, fv = f(u), f(v)
    for k in range(n - 1, 2, -1):
        if fu <= fv:
            b, v, fv = v, u, fu
            u = a + fib[k - 2] / fib[k] * (b - a)
            fu = f(u)
        else:
            a, u, fu = u, v, fv
            v = a + fib[k - 1] / fib[k] * (b - a)
            fv = f(v)
    return u if fu <= fv else v
