# task: metropolis
# expect: at-most 85
# why: Uphill moves are accepted with exp(-E(new)/theta) in place of exp(-dE/theta), so the chain
# samples another distribution.
import math


def metropolis(energy, x0, theta, radius, steps, rng):
    cur, ecur, rows = x0, energy(x0), []
    for shift in rng.uniform(-radius, radius, (steps, len(x0))):
        enew = energy(cur + shift)
        if enew <= ecur or rng.random() < math.exp(-enew / theta):
            cur, ecur = cur + shift, enew
        rows.append(cur)
    return rows
