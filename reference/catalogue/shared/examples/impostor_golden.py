"""Golden section.

Tasks: brent, dichotomy, fibonacci, uniform-search
"""

import math


def impostor(f, a, b, eps):
    tau = (math.sqrt(5) - 1) / 2
    y, z = b - tau * (b - a), a + tau * (b - a)
    fy, fz = f(y), f(z)
    while b - a > eps:
        if fy <= fz:
            b, z, fz = z, y, fy
            y = b - tau * (b - a)
            fy = f(y)
        else:
            a, y, fy = y, z, fz
            z = a + tau * (b - a)
            fz = f(z)
    return (a + b) / 2
