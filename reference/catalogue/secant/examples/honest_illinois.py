"""Chords with the Illinois rule, which stop on the step."""


def secant(df, a, b, eps):
    ends, slopes = [a, b], [df(a), df(b)]
    last_side, x = None, a
    for _ in range(200):
        previous = x
        x = (ends[0] * slopes[1] - ends[1] * slopes[0]) / (slopes[1] - slopes[0])
        if abs(x - previous) < eps:
            break
        slope = df(x)
        side = int(slope > 0)
        ends[side], slopes[side] = x, slope
        if side == last_side:
            slopes[1 - side] /= 2
        last_side = side
    return x
