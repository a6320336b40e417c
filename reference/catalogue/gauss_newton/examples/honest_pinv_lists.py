"""The pseudoinverse, with the parameters in a list."""

import math

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x = list(x0)
    for k in range(200):
        r, J = residual(x), jac(x)
        print(k, sum(v * v for v in r))
        if math.hypot(*np.dot(r, J)) <= eps:
            break
        x = [x[i] - p for i, p in enumerate(np.linalg.pinv(J).dot(r))]
    return x
