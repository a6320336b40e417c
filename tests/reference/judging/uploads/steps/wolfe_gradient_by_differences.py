# task: wolfe
# expect: at-least 80 at-most 90 first own-differences
# why: It works out each gradient by differences, which is waste and not another method.
import numpy as np


def wolfe(f, grad, x, d, c1, c2):
    def slope(t, h=1e-6):
        return (
            np.array([f(x + t * d + e) - f(x + t * d - e) for e in h * np.eye(x.size)]) @ d / 2 / h
        )

    f0, s0 = f(x), slope(0.0)
    low, high, t = 0.0, None, 1.0
    while True:
        if f(x + t * d) > f0 + c1 * t * s0:
            high = t
        elif slope(t) < c2 * s0:
            low = t
        else:
            return t
        t = 2 * t if high is None else (low + high) / 2
