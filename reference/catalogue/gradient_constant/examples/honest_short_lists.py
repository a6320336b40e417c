"""The step 0.5/L on lists."""


def gradient_constant(grad, x0, eps, L):
    x = list(x0)
    while True:
        g = grad(x)
        if sum(v * v for v in g) <= eps**2:
            return x
        x = [x[i] - 0.5 / L * g[i] for i in range(len(x))]
