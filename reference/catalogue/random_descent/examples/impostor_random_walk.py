"""A random walk that remembers its lowest point."""


def random_descent(f, x0, radius, steps, rng):
    x, y, fx = x0, x0, f(x0)
    for u in rng.uniform(-1, 1, (steps, len(x0))):
        y = y + radius * u / len(x0) ** 0.5
        fy = f(y)
        if fy < fx:
            x, fx = y, fy
    return x
