"""Fibonacci search on [0, 1] with plain lists, returning (x, history)."""

import math


def fibonacci(f, a, b, eps):
    fib = [1, 1, 2, 3]
    while fib[-1] < 3 * (b - a) / eps:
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


def move(x, g, t):
    return [xi - t * gi for xi, gi in zip(x, g, strict=True)]


def steepest_descent(f, grad, x0, eps):
    path = [list(x0)]
    while True:
        x = path[-1]
        g = list(grad(x))
        if math.hypot(*g) < eps:
            return x, path
        t = fibonacci(lambda t, x=x, g=g: f(move(x, g, t)), 0, 1, 1e-5)
        path.append(move(x, g, t))
