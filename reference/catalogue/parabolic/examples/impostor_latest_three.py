"""Parabolas through the three latest points, with no bracket."""


def parabolic(f, x1, x2, x3, eps):
    f1, f2, f3 = f(x1), f(x2), f(x3)
    for _ in range(60):
        p, q = (x2 - x1) * (f2 - f3), (x2 - x3) * (f2 - f1)
        u = x2 - ((x2 - x1) * p - (x2 - x3) * q) / (2 * (p - q))
        if abs(u - x3) <= eps:
            break
        x1, f1, x2, f2, x3, f3 = x2, f2, x3, f3, u, f(u)
    return u
