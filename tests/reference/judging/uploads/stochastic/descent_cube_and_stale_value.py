# task: random-descent
# expect: at-most 85 first stale-value
# why: Offsets from the outer cube do not hide that the value is never updated.
def random_descent(f, x0, radius, steps, rng):
    x, fx = x0, f(x0)
    for u in rng.uniform(-radius, radius, (steps, len(x0))):
        if f(x + u) < fx:
            x = x + u
    return x
