"""An active set kept as a list, on the normal equations."""

import numpy as np


def nnls(A, b):
    G, c, free, x = A.T @ A, A.T @ b, [], np.zeros(A.shape[1])
    for _ in range(1000):
        z = np.zeros(len(c))
        z[free] = np.linalg.solve(G[np.ix_(free, free)], c[free])
        blocking = [(x[i] / (x[i] - z[i]), i) for i in free if z[i] < 0]
        if blocking:
            t, i = min(blocking)
            x = x + t * (z - x)
            free.remove(i)
            continue
        x, w = z, c - G @ z
        w[free] = 0
        if max(w) < 1e-10:
            break
        free.append(int(np.argmax(w)))
    return list(x)
