"""Quartic cooling, with every draw made in advance."""

import numpy as np


def annealing(f, x0, steps, rng):
    coins, moves = rng.random(steps), rng.uniform(-0.9, 0.9, (steps, x0.size))
    states = [(f(x0), x0)]
    for k in range(steps):
        theta = 0.01 + 6 * (1 - k / steps) ** 4
        fx, x = states[-1]
        fy = f(x + moves[k])
        if theta * np.log(coins[k]) < fx - fy:
            states.append((fy, x + moves[k]))
    value, x = min(states, key=lambda state: state[0])
    return {"x": x, "f": value}
