"""Returns the midpoint of the bracket.

Finding: returned-midpoint
"""


def parabolic(f, x1, x2, x3, eps):
    f1, f2, f3 = f(x1), f(x2), f(x3)
    for _ in range(60):
        p, q = (x2 - x1) * (f2 - f3), (x2 - x3) * (f2 - f1)
        u = x2 - ((x2 - x1) * p - (x2 - x3) * q) / (2 * (p - q))
        if abs(u - x2) <= eps:
            break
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
