"""Lists, powers of beta and a history."""


def gradient_splitting(f, grad, x0, eps, alpha0, beta, max_iter=100000):
    path = [list(x0)]
    for _ in range(max_iter):
        x = path[-1]
        fx, g = f(x), grad(x)
        if sum(v * v for v in g) < eps**2:
            break
        for k in range(200):
            alpha = alpha0 * beta**k
            y = [x[i] - alpha * g[i] for i in range(len(x))]
            if f(y) < fx:
                break
        path.append(y)
    return path[-1], path
