"""Updates x0 in place, stops on the step and returns (x, history)."""

import numpy as np


def newton(f, grad, hess, x0, eps):
    history = [x0.tolist()]
    while True:
        step = np.linalg.inv(hess(x0)) @ grad(x0)
        x0 -= step
        history.append(x0.tolist())
        if np.linalg.norm(step) <= eps:
            return x0, history
