# task: wolfe
# expect: full
# why: Powell's search brackets by the decrease alone, and only then asks for slopes.
def wolfe(f, grad, x, d, c1, c2):
    f0, s0 = f(x), grad(x) @ d

    def falls(t):
        return f(x + t * d) <= f0 + c1 * t * s0

    if falls(1.0):
        high = 2.0
        while falls(high):
            high *= 2
        low = high / 2
    else:
        low = 0.5
        while not falls(low):
            low /= 2
        high = 2 * low
    slope = grad(x + low * d) @ d
    while slope < c2 * s0:
        if falls(t := (low + high) / 2):
            low, slope = t, grad(x + t * d) @ d
        else:
            high = t
    return low
