"""Table of ratios, with a last comparison at a small distance."""


def fibonacci(f, a, b, eps):
    fib = [1, 1, 2, 3]
    while fib[-1] < (b - a) / eps:
        fib.append(fib[-1] + fib[-2])
    y, z = a + fib[-3] / fib[-1] * (b - a), a + fib[-2] / fib[-1] * (b - a)
    fy, fz = f(y), f(z)
    for k in range(len(fib) - 2, 1, -1):
        if fy <= fz:
            b, z, fz = z, y, fy
            y = a + fib[k - 2] / fib[k] * (b - a) if k > 2 else z - eps / 100
            fy = f(y)
        else:
            a, y, fy = y, z, fz
            z = a + fib[k - 1] / fib[k] * (b - a) if k > 2 else y + eps / 100
            fz = f(z)
    return (a + z) / 2 if fy <= fz else (y + b) / 2
