from reference.arrays import Curve


def fibonacci(f: Curve, a: float, b: float, eps: float) -> float:
    """Return a point within eps of the minimiser of a unimodal f on [a, b]."""
    fib = [1, 1, 2, 3]
    while (b - a) / fib[-1] > eps:
        fib.append(fib[-1] + fib[-2])
    y, z = a + fib[-3] / fib[-1] * (b - a), a + fib[-2] / fib[-1] * (b - a)
    f_y, f_z = f(y), f(z)
    for k in range(len(fib) - 2, 2, -1):
        if f_y <= f_z:
            b, z, f_z = z, y, f_y
            y = a + fib[k - 2] / fib[k] * (b - a)
            f_y = f(y)
        else:
            a, y, f_y = y, z, f_z
            z = a + fib[k - 1] / fib[k] * (b - a)
            f_z = f(z)
    return y if f_y <= f_z else z
