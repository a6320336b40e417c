# task: wolfe
# expect: at-most 94 first missed-stop
# why: Its second condition has c1 for c2, so it refuses steps that pass, though its answers do.
def wolfe(f, grad, x, d, c1, c2):
    f0, s0 = f(x), grad(x) @ d
    low, high, t = 0.0, None, 1.0
    while True:
        if f(x + t * d) > f0 + c1 * t * s0:
            high = t
        elif grad(x + t * d) @ d < c1 * s0:
            low = t
        else:
            return t
        t = 2 * t if high is None else (low + high) / 2
