"""Lists, powers of beta and a tuple for an answer."""


def armijo(f, grad, x, d, alpha0, c1, beta, max_iter=100):
    slope = sum(g * p for g, p in zip(grad(list(x)), d, strict=True))
    f0 = f(list(x))
    for k in range(max_iter):
        alpha = alpha0 * beta**k
        if f([v + alpha * p for v, p in zip(x, d, strict=True)]) - f0 <= c1 * alpha * slope:
            break
    return alpha, k + 1
