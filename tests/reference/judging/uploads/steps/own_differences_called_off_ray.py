# task: armijo
# expect: at-most 90 no-finding off-the-ray
# why: All its trial steps lie along d; the fault is a gradient by central differences in place of
#   grad, not a sign, a direction or a changed x.
import numpy as np


def armijo(f, grad, x, d, alpha0, c1, beta):
    g = np.array([(f(x + 1e-6 * e) - f(x - 1e-6 * e)) / 2e-6 for e in np.eye(len(x))])
    f0, t = f(x), alpha0
    while f(x + t * d) > f0 + c1 * t * (g @ d):
        t *= beta
    return t
