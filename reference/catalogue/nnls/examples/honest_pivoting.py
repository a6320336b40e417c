"""Principal pivoting that flips the last index to break its condition."""

import numpy as np


def nnls(A, b):
    free = np.zeros(A.shape[1], bool)
    while True:
        x = np.zeros(free.size)
        x[free] = np.linalg.pinv(A[:, free]) @ b
        wrong = np.flatnonzero(np.where(free, x, A.T @ (A @ x - b)) < -1e-10)
        if not wrong.size:
            return {"x": np.maximum(x, 0)}
        free[wrong[-1]] ^= True
