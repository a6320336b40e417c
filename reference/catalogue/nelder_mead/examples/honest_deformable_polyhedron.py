"""As in Russian courses: a shrink at once, and a stop on the values about that at the centroid."""

import math

import numpy as np

ALPHA, BETA, GAMMA = 1.0, 0.5, 2.8


def nelder_mead(f, x0, eps):
    def vertex(x):
        return f(x), x

    simplex = [vertex(x0)] + [vertex(x0 - e) for e in np.eye(len(x0))]
    while True:
        simplex.sort(key=lambda each: each[0])
        best, second, worst = simplex[0], simplex[-2], simplex[-1]
        level, centre = vertex(np.mean([x for _, x in simplex[:-1]], axis=0))
        if math.sqrt(sum((value - level) ** 2 for value, _ in simplex) / len(simplex)) <= eps:
            return best[1]
        reflected = vertex(centre + ALPHA * (centre - worst[1]))
        if reflected[0] <= best[0]:
            expanded = vertex(centre + GAMMA * (reflected[1] - centre))
            simplex[-1] = expanded if expanded[0] < best[0] else reflected
        elif reflected[0] <= second[0]:
            simplex[-1] = reflected
        elif reflected[0] <= worst[0]:
            simplex[-1] = vertex(centre + BETA * (worst[1] - centre))
        else:
            simplex[1:] = [vertex(best[1] + 0.5 * (x - best[1])) for _, x in simplex[1:]]
