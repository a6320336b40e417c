"""Lists and a counted while loop."""


def proximal_gradient(grad, prox, x0, steps, L):
    x, done = list(x0), 0
    while done < steps:
        forward = [xi - gi / L for xi, gi in zip(x, grad(x), strict=True)]
        x = list(prox(forward, 1.0 / L))
        done += 1
    return x
