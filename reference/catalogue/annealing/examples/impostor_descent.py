"""Random descent: accepts downhill moves only."""


def annealing(f, x0, steps, rng):
    x, fx = x0, f(x0)
    for offset in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        fy = f(y)
        if fy < fx:
            x, fx = y, fy
    return x
