# task: wolfe
# expect: at-most 94 finding wrong-way
# why: Its test for decrease is right, but it takes a steeply rising slope for a short step and
#   moves on outwards, which is what the student must be told.
def wolfe(f, grad, x, d, c1, c2):
    f0, s0 = f(x), grad(x) @ d
    short, long, t = 0.0, None, 1.0
    for _ in range(25):
        if f(x + t * d) > f0 + c1 * t * s0:
            long = t
        elif abs(grad(x + t * d) @ d) > -c2 * s0:
            short = t
        else:
            break
        t = 2 * t if long is None else (short + long) / 2
    return t
