# task: wolfe
# expect: full
# why: Cubic interpolation, kept a hundredth of the bracket from its ends.
import numpy as np


def wolfe(f, grad, x, d, c1, c2):
    f0, s0 = f(x), grad(x) @ d
    low, high, t = (0.0, f0, s0), None, 1.0
    while True:
        value, slope = f(x + t * d), grad(x + t * d) @ d
        if value > f0 + c1 * t * s0 or value >= low[1]:
            high = (t, value, slope)
        elif abs(slope) <= -c2 * s0:
            return t
        else:
            if slope * (high[0] - low[0] if high else 1) >= 0:
                high = low
            low = (t, value, slope)
        if not high:
            t *= 4
            continue
        (a, fa, sa), (b, fb, sb) = sorted([low, high])
        u = sa + sb - 3 * (fa - fb) / (a - b)
        v = np.sqrt(max(u * u - sa * sb, 0))
        t = b - (b - a) * np.clip((sb + v - u) / (sb - sa + 2 * v), 0.01, 0.99)
