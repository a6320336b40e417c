"""Evaluates both points at every step.

Finding: repeated-evaluations
"""


def fibonacci(f, a, b, eps):
    fib = [1, 1]
    while fib[-1] < (b - a) / eps:
        fib.append(fib[-1] + fib[-2])
    for k in range(len(fib) - 1, 2, -1):
        y, z = a + fib[k - 2] / fib[k] * (b - a), a + fib[k - 1] / fib[k] * (b - a)
        a, b = (a, z) if f(y) <= f(z) else (y, b)
    return (a + b) / 2
