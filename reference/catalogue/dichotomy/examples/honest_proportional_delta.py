"""Probes a tenth of the length from the middle, with prints and a dict result."""


def dichotomy(f, a, b, eps):
    while b - a > eps:
        delta = 0.1 * (b - a)
        x1 = (a + b) / 2 - delta
        x2 = (a + b) / 2 + delta
        print(f"[{a:.8f}, {b:.8f}]")
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    x = (a + b) / 2
    return {"x": x, "f": f(x)}
