"""Compares the actual and predicted decrease through a function of the step."""


def armijo(f, grad, x, d, alpha0=1.0, c1=1e-4, beta=0.5):
    def phi(t):
        return f(x + t * d)

    f0 = phi(0)
    slope = (grad(x).reshape(1, -1) @ d.reshape(-1, 1)).item()
    t = alpha0 / beta
    while True:
        t *= beta
        if (phi(t) - f0) / (t * slope) >= c1:
            return t
