# task: gradient-armijo
# expect: at-least 70 at-most 85 first wrong-sequence step 1 no-finding wrong-method
# why: It is Armijo's rule with both alpha0 and beta fixed, which no single known mistake matches.
import numpy as np


def gradient_armijo(f, grad, x0, eps, alpha0, c1, beta):
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        alpha, value = 1.0, f(x)
        while f(x - alpha * g) > value - c1 * alpha * (g @ g):
            alpha /= 2
        x = x - alpha * g
    return x
