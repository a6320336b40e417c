"""The largest of the last roots, on plain lists."""

import math


def convergence_rate(errors):
    roots = [r ** (1 / k) for k, r in enumerate(errors, 1)]
    if roots[-1] < 0.1:
        order = math.log(errors[-1], errors[-2])
        return ("quadratic" if order > 1.85 else "superlinear"), 0.0
    q = max(roots[-10:])
    return ("linear" if q < 0.96 else "sublinear"), q
