# task: wolfe
# expect: at-most 94
# why: It never remembers a step that was too short, the statement's own trap, and loops for ever
#   where that matters.
def wolfe(f, grad, x, d, c1, c2):
    f0, s0 = f(x), grad(x) @ d
    a, upper = 1.0, None
    while True:
        if f(x + a * d) > f0 + c1 * a * s0:
            upper = a
        else:
            s = grad(x + a * d) @ d
            if abs(s) <= -c2 * s0:
                return a
            if s > 0:
                upper = a
        a = 2 * a if upper is None else upper / 2
