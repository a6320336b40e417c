"""Evaluates both points at every step, as on the slides.

Finding: repeated-evaluations
"""

import math


def golden_section(f, a, b, eps):
    tau = (math.sqrt(5) - 1) / 2
    while b - a > eps:
        x1 = b - tau * (b - a)
        x2 = a + tau * (b - a)
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    return (a + b) / 2
