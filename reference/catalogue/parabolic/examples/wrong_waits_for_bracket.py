"""Waits for a short bracket, as on the slides, and divides by zero.

Finding: missed-stop
"""


def parabolic(f, x1, x2, x3, eps):
    f1, f2, f3 = f(x1), f(x2), f(x3)
    while x3 - x1 > eps:
        p, q = (x2 - x1) * (f2 - f3), (x2 - x3) * (f2 - f1)
        u = x2 - ((x2 - x1) * p - (x2 - x3) * q) / (2 * (p - q))
        fu = f(u)
        if u >= x2 and fu >= f2:
            x3, f3 = u, fu
        elif u >= x2:
            x1, f1, x2, f2 = x2, f2, u, fu
        elif fu <= f2:
            x3, f3, x2, f2 = x2, f2, u, fu
        else:
            x1, f1 = u, fu
    return (x1 + x3) / 2
