"""A ring of m slots, Powell's damping, and a first step of length 1."""

import numpy as np


def l_bfgs(f, grad, x0, eps, m):
    x, g, value = x0, grad(x0), f(x0)
    s, y = np.zeros((2, m, len(x0)))
    a, count, gamma = np.zeros(m), 0, 1 / np.linalg.norm(g)
    while np.linalg.norm(g) > eps:
        slots = [k % m for k in range(max(count - m, 0), count)]
        d = -g
        for i in reversed(slots):
            a[i] = s[i] @ d / (s[i] @ y[i])
            d = d - a[i] * y[i]
        d = gamma * d
        for i in slots:
            d = d + (a[i] - y[i] @ d / (s[i] @ y[i])) * s[i]
        t = 1.0
        while (lower := f(x + t * d)) > value + 0.1 * t * (g @ d):
            t *= 0.4
        step, pushed = t * d, -t * g
        x, value, old = x + step, lower, g
        g = grad(x)
        change, bend = g - old, step @ pushed
        if step @ change < 0.2 * bend:
            theta = 0.8 * bend / (bend - step @ change)
            change = theta * change + (1 - theta) * pushed
        s[count % m], y[count % m] = step, change
        gamma = step @ change / (change @ change)
        count += 1
    return x
