"""The combined method of Russian courses: from the midpoint, with the lengths of two steps."""

K = 0.381966


def brent(f, a, b, eps):
    x = w = v = (a + b) / 2
    fx = fw = fv = f(x)
    current = previous = b - a
    while max(x - a, b - x) > eps:
        allowed, previous = previous / 2, current
        u = None
        if len({x, w, v}) == 3 and len({fx, fw, fv}) == 3:
            first = (fw - fx) / (w - x)
            second = ((fv - fx) / (v - x) - first) / (v - w)
            if second != 0:
                u = (x + w - first / second) / 2
        if u is not None and a + eps <= u <= b - eps and abs(u - x) < allowed:
            current = abs(u - x)
        elif x < (a + b) / 2:
            u, current = x + K * (b - x), b - x
        else:
            u, current = x - K * (x - a), x - a
        if abs(u - x) < eps / 2:
            u = x + eps / 2 if b - x > x - a else x - eps / 2
        fu = f(u)
        if fu <= fx:
            if u >= x:
                a = x
            else:
                b = x
            v, w, x = w, x, u
            fv, fw, fx = fw, fx, fu
        else:
            if u >= x:
                b = u
            else:
                a = u
            if fu <= fw or w == x:
                v, w = w, u
                fv, fw = fw, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu
    return x
