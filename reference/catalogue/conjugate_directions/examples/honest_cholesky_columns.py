"""Column vectors from the inverse Cholesky factor; checks the answer and returns a dict."""

import numpy as np


def conjugate_directions(grad, H, x0):
    basis = np.linalg.inv(np.linalg.cholesky(H)).T
    x = x0.reshape(-1, 1)
    for k in range(len(x)):
        s = basis[:, [k]]
        g = grad(x.ravel()).reshape(-1, 1)
        # The columns have unit length in the H-norm, so the denominator is 1.
        x = x - (g.T @ s).item() * s
    return {"x": x.ravel(), "residual": np.linalg.norm(grad(x.ravel()))}
