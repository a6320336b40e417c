"""Polak-Ribiere without restarts, in lists, bisecting the derivative to 1%; never calls f."""


def dot(u, v):
    return sum(u[i] * v[i] for i in range(len(u)))


def add(u, c, v):
    return [u[i] + c * v[i] for i in range(len(u))]


def nonlinear_cg(f, grad, x0, eps):
    x = list(x0)
    g = grad(x)
    d = [-v for v in g]
    for k in range(1000):
        if dot(g, g) ** 0.5 <= eps:
            break
        a, b = 0.0, 1.0
        while b - a > 0.01 * a + 1e-12:
            t = (a + b) / 2
            if dot(grad(add(x, t, d)), d) > 0:
                b = t
            else:
                a = t
        x = add(x, (a + b) / 2, d)
        new = grad(x)
        beta = dot(new, add(new, -1, g)) / dot(g, g)
        g, d = new, add([-v for v in new], beta, d)
        print(k, x)
    return x
