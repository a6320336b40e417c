# task: sgd
# expect: at-least 90 first repeated-evaluations no-finding wrong-method
# why: It asks for a gradient at the previous iterate too, which is waste and no step.
def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = before = x0
    for _ in range(steps):
        chosen = rng.choice(m, batch)
        g = batch_grad(x, chosen)
        batch_grad(before, chosen)
        before, x = x, x - alpha * g
    return x
