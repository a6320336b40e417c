# task: annealing
# expect: at-most 90 finding biased-proposals
# why: The offsets are uniform on [-1, 2] and not symmetric as the statement requires, a fault that
# metropolis marks down.
import math


def annealing(f, x0, steps, rng):
    cur, fcur = x0, f(x0)
    top, ftop = cur, fcur
    for k in range(steps):
        temp = 4.0 * 0.005 ** (k / steps)
        new = cur + rng.uniform(-1, 2, 2)
        fnew = f(new)
        if fnew <= fcur or rng.random() < math.exp((fcur - fnew) / temp):
            cur, fcur = new, fnew
        if fcur < ftop:
            top, ftop = cur, fcur
    return top
