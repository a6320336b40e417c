# task: metropolis
# expect: at-most 94 first proposal-size
# why: Its uniform offsets reach one and a half radii, though their variance is a normal draw's.
def metropolis(energy, x0, theta, radius, steps, rng):
    x, e, rows = x0, energy(x0), []
    for u in rng.uniform(-1.5, 1.5, (steps, len(x0))):
        new = energy(x + radius * u)
        if new - e < rng.exponential(theta):
            x, e = x + radius * u, new
        rows.append(x)
    return rows
