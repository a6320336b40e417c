"""A column vector, with all batches drawn in advance."""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0.reshape(-1, 1)
    for indices in (rng.random((steps, batch)) * m).astype(int):
        x = x - alpha * batch_grad(x, indices)
    return {"x": x, "steps": steps}
