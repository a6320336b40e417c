"""Lists, a random first simplex, coefficients that depend on n, and one contraction."""

import random


def nelder_mead(f, x0, eps):
    n, rng, known = len(x0), random.Random(4), {}

    def value(x):
        if x not in known:
            known[x] = f(list(x))
        return known[x]

    def between(x, y, t):
        return tuple(a + t * (b - a) for a, b in zip(x, y, strict=True))

    simplex = [
        tuple(x + (i == k) + rng.uniform(-0.2, 0.2) for i, x in enumerate(x0)) for k in range(n + 1)
    ]
    while True:
        simplex.sort(key=value)
        best, worst = simplex[0], simplex[-1]
        if value(worst) - value(best) < eps:
            return [sum(column) / (n + 1) for column in zip(*simplex, strict=True)]
        centre = tuple(sum(column) / n for column in zip(*simplex[:-1], strict=True))
        reflected = between(centre, worst, -1)
        if value(reflected) < value(best):
            simplex[-1] = min(reflected, between(centre, reflected, 1 + 2 / n), key=value)
        elif value(reflected) < value(simplex[-2]):
            simplex[-1] = reflected
        elif value(contracted := between(centre, worst, 0.75 - 0.5 / n)) < value(worst):
            simplex[-1] = contracted
        else:
            simplex[1:] = [between(best, x, 1 - 1 / n) for x in simplex[1:]]
