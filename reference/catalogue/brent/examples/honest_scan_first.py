"""A scan finds a bracket first. The tolerance is partly relative, and the state is an object."""

import math


class Search:
    def __init__(self, low, high, x, value):
        self.low, self.high = low, high
        self.best = [(value, x)]
        self.lengths = [0.0, 0.0]

    def vertex(self):
        if len(self.best) < 3:
            return math.inf
        (f1, x1), (f2, x2), (f3, x3) = self.best
        left, right = (x1 - x2) * (f1 - f3), (x1 - x3) * (f1 - f2)
        if left == right:
            return math.inf
        return x1 - ((x1 - x2) * left - (x1 - x3) * right) / (2 * (left - right))

    def propose(self, tol):
        x, u = self.best[0][1], self.vertex()
        part = max(self.low - x, self.high - x, key=abs)
        if not (self.low < u < self.high and abs(u - x) < self.lengths[-2] / 2):
            self.lengths.append(abs(part))
            return x + math.copysign(max(0.381966 * abs(part), tol), part)
        self.lengths.append(abs(u - x))
        if abs(u - x) < tol or min(u - self.low, self.high - u) < 2 * tol:
            return x + math.copysign(tol, part)
        return u

    def record(self, u, value):
        old = self.best[0][1]
        self.best = sorted([*self.best, (value, u)])[:3]
        x = self.best[0][1]
        end = old if x == u else u
        self.low, self.high = (end, self.high) if end < x else (self.low, end)


def brent(f, a, b, eps):
    cell = (b - a) / 6
    value, x = min((f(a + k * cell), a + k * cell) for k in range(1, 6))
    search = Search(x - cell, x + cell, x, value)
    for _ in range(200):
        x = search.best[0][1]
        tol = eps / 3 + 1.5e-8 * abs(x)
        if max(x - search.low, search.high - x) <= 2 * tol:
            break
        u = search.propose(tol)
        search.record(u, f(u))
    return x
