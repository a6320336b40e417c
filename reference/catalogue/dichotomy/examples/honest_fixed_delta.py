"""Two probes a fixed distance apart, stopping at length eps."""


def dichotomy(f, a, b, eps):
    delta = eps / 4
    while b - a > eps:
        x1 = (a + b) / 2 - delta
        x2 = (a + b) / 2 + delta
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    return (a + b) / 2
