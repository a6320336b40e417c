"""Dekker's safeguard: the secant step from the best point, unless it passes the midpoint."""

import math


def secant(df, a, b, eps):
    best, far = (b, df(b)), (a, df(a))
    last = far
    while True:
        if abs(far[1]) < abs(best[1]):
            last, best, far = best, far, best
        middle = (best[0] + far[0]) / 2
        if best[1] == 0 or abs(middle - best[0]) <= eps / 2:
            return best[0]
        x = middle
        if best[1] != last[1]:
            step = -best[1] * (best[0] - last[0]) / (best[1] - last[1])
            if abs(step) < eps / 2:
                x = best[0] + math.copysign(eps / 2, middle - best[0])
            elif 0 < step / (middle - best[0]) < 1:
                x = best[0] + step
        last, best = best, (x, df(x))
        if (best[1] > 0) == (far[1] > 0):
            far = last
