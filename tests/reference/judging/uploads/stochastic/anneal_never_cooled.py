# task: annealing
# expect: at-most 85
# why: The temperature is computed but left out of the exponent, so the chain runs at temperature 1
# throughout and never cools.
import math


def annealing(f, x0, steps, rng):
    cur, fcur = x0, f(x0)
    top, ftop = cur, fcur
    temp = 5.0
    for shift in rng.uniform(-1, 1, (steps, 2)):
        fnew = f(cur + shift)
        if fnew <= fcur or rng.random() < math.exp(fcur - fnew):
            cur, fcur = cur + shift, fnew
        if fcur < ftop:
            top, ftop = cur, fcur
        temp *= 0.986
    return top
