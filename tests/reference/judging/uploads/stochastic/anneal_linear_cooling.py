# task: annealing
# expect: full
# why: Linear cooling is a textbook's schedule, though it is warmer than the statement suggests.
def annealing(f, x0, steps, rng):
    x, fx = x0, f(x0)
    seen = [(fx, x)]
    for k in range(steps):
        y = x + rng.normal(size=2)
        if (fy := f(y)) - fx < rng.exponential(5 * (1 - k / steps)):
            x, fx = y, fy
            seen.append((fx, x))
    return min(seen, key=lambda each: each[0])[1]
