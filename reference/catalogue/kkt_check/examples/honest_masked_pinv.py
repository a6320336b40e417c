"""A pseudoinverse, with the inactive rows zeroed in place."""

import numpy as np


def kkt_check(g, c, J):
    J[c < -1e-8] = 0
    lam = -g @ np.linalg.pinv(J, 1e-12)
    checks = [all(c < 1e-8), all(lam > -1e-7), np.allclose(lam @ J, -g, atol=1e-7, rtol=0)]
    print(checks)
    return lam if all(checks) else None
