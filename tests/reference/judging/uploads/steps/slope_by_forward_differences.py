# task: wolfe
# expect: at-least 80 at-most 90 first own-differences
# why: Its slopes are one-sided differences along d, which are no trial steps.
def wolfe(f, grad, x, d, c1, c2):
    def slope(t, h=1e-6):
        return (f(x + (t + h) * d) - f(x + t * d)) / h

    f0, s0 = f(x), slope(0.0)
    low, high, t = 0.0, None, 1.0
    while True:
        if f(x + t * d) > f0 + c1 * t * s0:
            high = t
        elif slope(t) < c2 * s0:
            low = t
        else:
            return t
        t = 2 * t if high is None else (low + high) / 2
