"""Lists of indices, rule 1 first each time; halves with c = 0.1."""


def gradient_threshold(f, grad, x0, eps, low, high, c=0.1):
    x, axes = list(x0), range(len(x0))
    while True:
        g = grad(x)
        if sum(v * v for v in g) <= eps**2:
            return x
        moving = (
            [i for i in axes if abs(g[i]) >= high] or [i for i in axes if abs(g[i]) > low] or axes
        )
        t = 1
        while True:
            y = [x[i] - t * g[i] if i in moving else x[i] for i in axes]
            if f(y) <= f(x) - c * t * sum(g[i] ** 2 for i in moving):
                break
            t /= 2
        x = y
