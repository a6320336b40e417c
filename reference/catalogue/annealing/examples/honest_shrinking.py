"""Normal proposals that shrink once the chain is cold, updating in place."""


def annealing(f, x0, steps, rng):
    fx, theta = f(x0), 8.0
    for _ in range(steps):
        y = rng.normal(x0, 0.8 * min(1, (theta / 0.3) ** 0.5))
        fy = f(y)
        if fy - fx < rng.exponential(theta):
            x0[:], fx = y, fy
        theta *= 0.001 ** (1 / steps)
    return x0
