"""Places each new point as the mirror image of the old one."""


def fibonacci(f, a, b, eps):
    prev, last, n = 1, 1, 1
    while (b - a) / last > eps:
        prev, last, n = last, prev + last, n + 1
    x = a + prev / last * (b - a)
    fx = f(x)
    for _ in range(n - 2):
        u = a + b - x
        fu = f(u)
        if fu < fx:
            x, u, fx = u, x, fu
        if u < x:
            a = u
        else:
            b = u
    return x
