"""Random descent: accepts downhill moves only."""


def metropolis(energy, x0, theta, radius, steps, rng):
    x, e, samples = x0, energy(x0), []
    for offset in radius * rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        new = energy(y)
        if new <= e:
            x, e = y, new
        samples.append(x)
    return samples
