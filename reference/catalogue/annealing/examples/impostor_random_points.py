"""Independent random points around the start."""


def annealing(f, x0, steps, rng):
    return min(x0 + rng.uniform(-4, 4, (steps, len(x0))), key=f)
