# task: annealing
# expect: at-most 94 first no-chance
# why: Threshold accepting draws no number to decide.
def annealing(f, x0, steps, rng):
    x, fx = x0, f(x0)
    for k in range(steps):
        y = x + rng.uniform(-1, 1, 2)
        if (fy := f(y)) - fx < 5 * 0.004 ** (k / steps):
            x, fx = y, fy
    return x
