"""An axis halves its own step when both trials fail, and a search finds the pattern's length."""

import numpy as np


def hooke_jeeves(f, x0, eps):
    x, fx = x0, f(x0)
    steps = np.full(len(x), 0.4)
    while steps.max() > eps:
        y, fy = x.copy(), fx
        for i, axis in enumerate(np.eye(len(x))):
            for side in (-1, 1):
                value = f(y + side * steps[i] * axis)
                if value < fy:
                    y, fy = y + side * steps[i] * axis, value
                    break
            else:
                steps[i] /= 2
        if fy < fx:
            pattern, length = y - x, 1.0
            x, fx = y, fy
            while (value := f(y + length * pattern)) < fx:
                x, fx, length = y + length * pattern, value, 2 * length
    return x
