"""Takes a golden step when three steps fail to halve the bracket."""


def parabolic(f, x1, x2, x3, eps):
    f1, f2, f3 = f(x1), f(x2), f(x3)
    width = x3 - x1
    for k in range(1, 200):
        p, q = (x2 - x1) * (f2 - f3), (x2 - x3) * (f2 - f1)
        u = (p * (x1 + x2) - q * (x2 + x3)) / (2 * (p - q))
        if abs(u - x2) <= eps / 2:
            break
        if k % 4 == 0:
            if x3 - x1 > width / 2:
                u = x2 + 0.382 * max(x1 - x2, x3 - x2, key=abs)
            width = x3 - x1
        fu = f(u)
        if fu < f2:
            x2, f2, u, fu = u, fu, x2, f2
        if u < x2:
            x1, f1 = u, fu
        else:
            x3, f3 = u, fu
    return {"x": x2, "f": f2}
