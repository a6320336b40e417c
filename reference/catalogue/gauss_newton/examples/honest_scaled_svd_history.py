"""A history of iterates, each step from the SVD of J with unit columns, stopping on the step."""

import numpy as np


def full_step(J, r):
    scale = np.linalg.norm(J, axis=0)
    U, singular, Vt = np.linalg.svd(J / scale, full_matrices=False)
    step = np.zeros(len(scale))
    for u, s, v in zip(U.T, singular, Vt, strict=True):
        step -= (u @ r) / s * v
    return step / scale


def gauss_newton(residual, jac, x0, eps):
    history = [np.array(x0, dtype=float)]
    while len(history) <= 500:
        x = history[-1]
        step = full_step(np.asarray(jac(x)), np.asarray(residual(x)))
        if np.linalg.norm(step) <= eps:
            break
        history.append(x + step)
    return history[-1]
