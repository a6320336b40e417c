"""Normal offsets drawn in advance and cut to the ball."""

import numpy as np


def random_descent(f, x0, radius, steps, rng):
    x, fx = x0, f(x0)
    for d in rng.normal(0, radius / 2, (steps, x0.size)):
        y = x + d * min(1, radius / np.linalg.norm(d))
        if (fy := f(y)) < fx:
            x, fx = y, fy
            print("improved", fx)
    return {"x": x, "f": f(x)}
