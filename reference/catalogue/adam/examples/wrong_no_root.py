"""Divides by the second moment, not by its root.

Finding: second-moment
"""


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, m, v = x0, 0.0, 0.0
    for k in range(1, steps + 1):
        g = grad(x)
        m = beta1 * m + (1 - beta1) * g
        v = beta2 * v + (1 - beta2) * g**2
        m_hat, v_hat = m / (1 - beta1**k), v / (1 - beta2**k)
        x = x - alpha * m_hat / (v_hat + 1e-8)
    return x
