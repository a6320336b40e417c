"""Plain lists, the update multiplied out entry by entry, and Armijo halving."""


def dot(u, v):
    return sum(u[i] * v[i] for i in range(len(u)))


def bfgs(f, grad, x0, eps, c=0.1):
    axes = range(len(x0))
    x = list(x0)
    fx, g = f(x), grad(x)
    h = [[float(i == j) for j in axes] for i in axes]
    for k in range(500):
        if dot(g, g) ** 0.5 <= eps:
            break
        d = [-dot(row, g) for row in h]
        for halvings in range(40):
            s = [v / 2**halvings for v in d]
            point = [x[i] + s[i] for i in axes]
            value = f(point)
            if value <= fx + c * dot(g, s):
                break
        new = grad(point)
        y = [new[i] - g[i] for i in axes]
        sy = dot(s, y)
        if sy > 1e-20:
            hy = [dot(row, y) for row in h]
            weight = 1 + dot(y, hy) / sy
            for i in axes:
                for j in axes:
                    h[i][j] += (weight * s[i] * s[j] - hy[i] * s[j] - s[i] * hy[j]) / sy
        x, fx, g = point, value, new
        print("iteration", k + 1, "f =", fx)
    return x
