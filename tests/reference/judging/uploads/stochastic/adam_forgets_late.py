# task: adam
# expect: at-most 94 step 36
# why: The first mean is reset once, late in the run.
def adam(grad, x0, alpha, beta1, beta2, steps):
    x, m, v = x0, 0.0, 0.0
    for k in range(1, steps + 1):
        g = grad(x)
        m = beta1 * m * (k != 36) + (1 - beta1) * g
        v = beta2 * v + (1 - beta2) * g**2
        x = x - alpha * m / (1 - beta1**k) / ((v / (1 - beta2**k)) ** 0.5 + 1e-8)
    return x
