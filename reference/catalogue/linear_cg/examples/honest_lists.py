"""Plain lists with the Polak-Ribiere form of beta, stopping at half of eps."""


def dot(u, v):
    return sum(u[i] * v[i] for i in range(len(u)))


def add(u, c, v):
    return [u[i] + c * v[i] for i in range(len(u))]


def linear_cg(matvec, b, x0, eps):
    x = list(x0)
    r = add(b, -1, matvec(x))
    p = r[:]
    for _ in range(1000):
        if dot(r, r) ** 0.5 < eps / 2:
            break
        ap = matvec(p)
        alpha = dot(r, p) / dot(ap, p)
        x = add(x, alpha, p)
        new = add(r, -alpha, ap)
        p = add(new, dot(new, add(new, -1, r)) / dot(r, r), p)
        r = new
    return x
