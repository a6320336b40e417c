"""Lists, with sorted batches drawn without replacement."""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    history = [list(x0)]
    for _ in range(steps):
        x = history[-1]
        g = batch_grad(x, sorted(rng.choice(m, batch, replace=False).tolist()))
        history.append([x[i] - alpha * g[i] for i in range(len(x))])
    return history[-1], history
