"""RMSProp: no mean of the gradient itself."""


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, v = x0, 0.0
    for k in range(1, steps + 1):
        g = grad(x)
        v = beta2 * v + (1 - beta2) * g**2
        v_hat = v / (1 - beta2**k)
        x = x - alpha * g / (v_hat**0.5 + 1e-8)
    return x
