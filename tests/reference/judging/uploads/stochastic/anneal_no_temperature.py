# task: annealing
# expect: at-most 50 first wrong-method
# why: A blind walk of 30 steps and then plain random descent has no temperature and no acceptance
# probability, so it is not annealing.
def annealing(f, x0, steps, rng):
    here, height = x0, f(x0)
    for k in range(steps):
        there = here + rng.uniform(-1, 1, len(here))
        new = f(there)
        if k < 30 or new < height:
            here, height = there, new
    return here
