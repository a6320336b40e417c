# task: annealing
# expect: at-least 60 no-finding wrong-method
# why: A true Metropolis chain with proposals as wide as the temperature and slow cooling, so the
# advice to add each offset to the current state is untrue.
import numpy as np


def annealing(f, x0, steps, rng):
    x, fx = x0, f(x0)
    best, lowest = x, fx
    for k in range(steps):
        heat = 6 / np.log(k + 2)
        y = x + heat * rng.standard_normal(2)
        fy = f(y)
        if fy <= fx or rng.random() < np.exp((fx - fy) / heat):
            x, fx = y, fy
        if fx < lowest:
            best, lowest = x, fx
    return best
