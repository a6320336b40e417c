"""A class for the corrected running means, on a column vector."""


class Average:
    def __init__(self, beta):
        self.beta, self.total, self.weight = beta, 0, 0

    def add(self, value):
        self.total = self.beta * self.total + (1 - self.beta) * value
        self.weight = self.beta * self.weight + 1 - self.beta
        return self.total / self.weight


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, first, second = x0.reshape(-1, 1), Average(beta1), Average(beta2)
    for _ in range(steps):
        g = grad(x)
        x = x - alpha * first.add(g) / (second.add(g * g) ** 0.5 + 1e-8)
    return {"x": x}
