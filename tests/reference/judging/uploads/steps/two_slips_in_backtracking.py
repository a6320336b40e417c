# task: armijo
# expect: first constant-ignored step 2
# why: It halves the step and has the wrong sign, and the second slip should not hide the first.
def armijo(f, grad, x, d, alpha0, c1, beta):
    f0, s0, t = f(x), grad(x) @ d, alpha0
    while f(x + t * d) > f0 - c1 * t * s0:
        t /= 2
    return t
