# task: parabolic
# expect: full
# why: The vertex by the formula with squares, which rounds badly, and a least step of eps / 2.
def parabolic(f, x1, x2, x3, eps):
    points = [(x, f(x)) for x in (x1, x2, x3)]
    for _ in range(100):
        (a, fa), (b, fb), (c, fc) = points
        top = (b * b - c * c) * fa + (c * c - a * a) * fb + (a * a - b * b) * fc
        u = top / (2 * ((b - c) * fa + (c - a) * fb + (a - b) * fc))
        if abs(u - b) <= eps / 2:
            break
        u = min(max(u, a + eps / 2), c - eps / 2)
        four = sorted([*points, (u, f(u))])
        points = four[:3] if four[1][1] <= four[2][1] else four[1:]
    return u
