"""Golden section with the first Fibonacci ratio at every step."""


def fibonacci(f, a, b, eps):
    fib = [1, 1, 2, 3]
    while fib[-1] < (b - a) / eps:
        fib.append(fib[-1] + fib[-2])
    n = len(fib) - 1
    u, v = a + fib[n - 2] / fib[n] * (b - a), a + fib[n - 1] / fib[n] * (b - a)
    fu, fv = f(u), f(v)
    for _ in range(n - 2):
        if fu <= fv:
            b, v, fv = v, u, fu
            u = a + fib[n - 2] / fib[n] * (b - a)
            fu = f(u)
        else:
            a, u, fu = u, v, fv
            v = a + fib[n - 1] / fib[n] * (b - a)
            fv = f(v)
    return u if fu <= fv else v
