# task: linear-cg
# expect: at-most 94
# why: It stops at eps times the length of b although the statement says that eps is absolute, and
# some case should show it.
import numpy as np


def linear_cg(matvec, b, x0, eps):
    x, r = x0, b - matvec(x0)
    p = r
    while np.linalg.norm(r) > eps * np.linalg.norm(b):
        q = matvec(p)
        t = (r @ r) / (p @ q)
        x, later = x + t * p, r - t * q
        p, r = later + (later @ later) / (r @ r) * p, later
    return x
