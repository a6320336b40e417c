"""Checks the signs at the ends, and starts from two close points in the middle."""


def secant(df, a, b, eps):
    if df(a) * df(b) > 0:
        raise ValueError("no minimum inside")
    xs = [(a + b) / 2, (a + b) / 2 + 0.01 * (b - a)]
    gs = [df(x) for x in xs]
    while gs[-1] != gs[-2]:
        curvature = (gs[-1] - gs[-2]) / (xs[-1] - xs[-2])
        xs.append(xs[-1] - gs[-1] / curvature)
        if abs(xs[-1] - xs[-2]) <= eps:
            break
        gs.append(df(xs[-1]))
    return xs[-1]
