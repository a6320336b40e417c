"""Has a minus for a plus in the final midpoint.

Finding: returned-length
"""

import math


def golden_section(f, a, b, eps):
    tau = (math.sqrt(5) - 1) / 2
    x1, x2 = b - tau * (b - a), a + tau * (b - a)
    f1, f2 = f(x1), f(x2)
    while b - a > eps:
        if f1 <= f2:
            b, x2, f2 = x2, x1, f1
            x1 = b - tau * (b - a)
            f1 = f(x1)
        else:
            a, x1, f1 = x1, x2, f2
            x2 = a + tau * (b - a)
            f2 = f(x2)
    return (b - a) / 2
