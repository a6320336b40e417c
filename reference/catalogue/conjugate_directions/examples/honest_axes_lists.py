"""Gram-Schmidt on the axes in plain lists, with a print at each step."""


def dot(u, v):
    return sum(a * b for a, b in zip(u, v, strict=True))


def conjugate_directions(grad, H, x0):
    n = len(x0)
    x = list(x0)
    earlier = []
    for k in range(n):
        s = [float(i == k) for i in range(n)]
        for p, hp in earlier:
            c = hp[k] / dot(hp, p)
            s = [s[i] - c * p[i] for i in range(n)]
        hs = [dot(row, s) for row in H]
        alpha = -dot(grad(x), s) / dot(hs, s)
        x = [x[i] + alpha * s[i] for i in range(n)]
        earlier.append((s, hs))
        print("step", k + 1, "alpha", alpha)
    return x
