"""Column vectors with Armijo halving and a print in the loop."""

import numpy as np


def dfp(f, grad, x0, eps, c=1e-4, max_iter=1000):
    x, g = x0[:, None], grad(x0)[:, None]
    h = np.eye(len(x0))
    for k in range(max_iter):
        if np.linalg.norm(g) <= eps:
            break
        fx = f(x[:, 0])
        print(f"{k}: f = {fx:.8f}")
        s = -h @ g
        for _ in range(40):
            if f((x + s)[:, 0]) <= fx + c * (g.T @ s).item():
                break
            s = s / 2
        x = x + s
        new = grad(x[:, 0])[:, None]
        y, g = new - g, new
        if (s.T @ y).item() > 1e-10 * np.linalg.norm(s) * np.linalg.norm(y):
            h = h + s @ s.T / (s.T @ y) - h @ y @ y.T @ h / (y.T @ h @ y)
    return x[:, 0]
