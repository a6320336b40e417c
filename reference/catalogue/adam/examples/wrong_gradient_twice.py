"""Asks for the gradient once for each mean.

Finding: repeated-evaluations
"""


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, m, v = x0, 0.0, 0.0
    for k in range(1, steps + 1):
        m = beta1 * m + (1 - beta1) * grad(x)
        v = beta2 * v + (1 - beta2) * grad(x) ** 2
        m_hat, v_hat = m / (1 - beta1**k), v / (1 - beta2**k)
        x = x - alpha * m_hat / (v_hat**0.5 + 1e-8)
    return x
