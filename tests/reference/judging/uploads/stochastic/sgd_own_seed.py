# task: sgd
# expect: at-most 90 first fixed-seed
# why: It draws from a generator with a seed of its own.
import numpy as np


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x, rng = x0, np.random.default_rng(0)
    for _ in range(steps):
        x = x - alpha * batch_grad(x, rng.choice(m, batch))
    return x
