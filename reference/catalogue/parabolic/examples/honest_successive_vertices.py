"""Divided differences; stops on the distance between vertices."""


def parabolic(f, x1, x2, x3, eps):
    pts = [(x, f(x)) for x in (x1, x2, x3)]
    old = float("inf")
    for _ in range(200):
        (a, fa), (b, fb), (c, fc) = pts
        a1 = (fb - fa) / (b - a)
        a2 = ((fc - fa) / (c - a) - a1) / (c - b)
        u = (a + b - a1 / a2) / 2
        if abs(u - old) <= eps or abs(u - b) < 1e-12:
            break
        old = u
        pts = sorted([*pts, (u, f(u))])
        pts = pts[:3] if pts[1][1] < pts[2][1] else pts[1:]
    return u
