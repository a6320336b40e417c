"""Corrects by 1 - beta in every step.

Finding: bias-correction
"""


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, m, v = x0, 0.0, 0.0
    for _ in range(steps):
        g = grad(x)
        m = beta1 * m + (1 - beta1) * g
        v = beta2 * v + (1 - beta2) * g**2
        m_hat, v_hat = m / (1 - beta1), v / (1 - beta2)
        x = x - alpha * m_hat / (v_hat**0.5 + 1e-8)
    return x
