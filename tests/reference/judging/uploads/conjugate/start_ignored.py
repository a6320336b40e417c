# task: linear-cg
# expect: at-least 75 at-most 90 first wrong-start step 1
# why: It is conjugate gradients from zero in place of x0, which is a slip and no other method.
import numpy as np


def linear_cg(matvec, b, x0, eps):
    x, r, p = np.zeros(len(b)), b, b
    while np.linalg.norm(r) > eps:
        q = matvec(p)
        t = (r @ r) / (p @ q)
        x, later = x + t * p, r - t * q
        p, r = later + (later @ later) / (r @ r) * p, later
    return x
