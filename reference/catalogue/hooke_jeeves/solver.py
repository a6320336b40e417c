import numpy as np

from reference.arrays import Objective, Vector


def hooke_jeeves(f: Objective, x0: Vector, eps: float) -> Vector:
    """Return a point at which f is within about eps of its minimum."""
    base, f_base, step = x0, f(x0), 0.5
    while step > eps:
        z, f_z = _explore(f, base, f_base, step)
        if not f_z < f_base:
            step /= 4
        while f_z < f_base:
            pattern, base, f_base = 2 * z - base, z, f_z
            z, f_z = _explore(f, pattern, f(pattern), step)
    return base


def _explore(f: Objective, y: Vector, f_y: float, step: float) -> tuple[Vector, float]:
    for move in step * np.eye(y.size):
        for trial in (y + move, y - move):
            if (f_trial := f(trial)) < f_y:
                y, f_y = trial, f_trial
                break
    return y, f_y
