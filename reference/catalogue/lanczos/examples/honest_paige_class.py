"""A class with Paige's order of subtractions, flipped signs and SciPy's tridiagonal solver."""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal


class Recurrence:
    def __init__(self, v):
        self.w, self.q = v, np.zeros(len(v))
        self.alphas, self.betas = [], []

    def advance(self, matvec):
        beta = -np.linalg.norm(self.w)
        q = self.w / beta
        u = matvec(q) - beta * self.q
        alpha = np.dot(u, q)
        self.w, self.q = u - alpha * q, q
        self.alphas.append(alpha)
        self.betas.append(beta)


def lanczos(matvec, v0, k):
    state = Recurrence(v0)
    for j in range(k):
        state.advance(matvec)
        print(f"alpha_{j + 1} = {state.alphas[-1]:.6f}")
    return eigvalsh_tridiagonal(state.alphas, state.betas[1:])
