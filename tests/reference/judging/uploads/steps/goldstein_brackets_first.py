# task: goldstein
# expect: full
# why: It doubles until a step is too long, and tests both lines only while it bisects.
def goldstein(f, grad, x, d, c1, c2):
    f0, s0 = f(x), grad(x) @ d
    low, high = 0.0, 1.0
    while f(x + high * d) <= f0 + c1 * high * s0:
        high *= 2
    while True:
        t = (low + high) / 2
        value = f(x + t * d)
        if value > f0 + c1 * t * s0:
            high = t
        elif value < f0 + c2 * t * s0:
            low = t
        else:
            return t
