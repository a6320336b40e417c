# task: dfp
# expect: at-most 90
# why: It updates the matrix only after every second step although the curvature is safely positive,
# so half of its directions are not those of DFP.
import numpy as np


def best_length(along):
    low, high = 0.0, 2.0
    while high - low > 1e-5:
        one, two = low + (high - low) / 3, high - (high - low) / 3
        if along(one) < along(two):
            high = two
        else:
            low = one
    return (low + high) / 2


def dfp(f, grad, x0, eps):
    here, slope, guess = x0, grad(x0), np.eye(len(x0))
    for count in range(1, 400):
        if np.linalg.norm(slope) <= eps:
            break
        way = -guess @ slope
        move = best_length(lambda t, here=here, way=way: f(here + t * way)) * way
        here, before = here + move, slope
        slope = grad(here)
        if count % 2 == 0:
            change = slope - before
            image = guess @ change
            guess = (
                guess
                + np.outer(move, move) / (move @ change)
                - np.outer(image, image) / (change @ image)
            )
    return here
