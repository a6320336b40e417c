# task: wolfe
# expect: at-most 94 first leaves-bracket
# why: It ends because its two factors differ, but remembers neither end of the bracket.
def wolfe(f, grad, x, d, c1, c2):
    f0, s0, t = f(x), grad(x) @ d, 1.0
    while True:
        if f(x + t * d) > f0 + c1 * t * s0:
            t *= 0.5
        elif grad(x + t * d) @ d < c2 * s0:
            t *= 1.7
        else:
            return t
