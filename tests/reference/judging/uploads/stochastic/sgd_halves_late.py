# task: sgd
# expect: at-most 90 first wrong-step step 41
# why: Forty right steps are followed by steps of half the length.
def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for k in range(steps):
        x = x - alpha / (1 + (k >= 40)) * batch_grad(x, rng.choice(m, batch))
    return x
