# task: gradient-constant
# expect: at-most 0 first no-work step 1 no-finding wrong-return no-finding stopped-early
# why: The loop's condition is reversed, so it never runs, and x is indeed the last iterate.
import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    while np.linalg.norm(g := grad(x)) < eps:
        x = x - g / L
    return x
