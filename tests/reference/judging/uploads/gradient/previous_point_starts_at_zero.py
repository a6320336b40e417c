# task: heavy-ball
# expect: at-least 80 at-most 90 first wrong-start step 1
# why: The first step has inertia from the origin, which is none of the statement's starts.
import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    q = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
    x, old = x0, np.zeros_like(x0)
    while np.linalg.norm(g := grad(x)) > eps:
        x, old = x - (1 + q) ** 2 / L * g + q * q * (x - old), x
    return x
