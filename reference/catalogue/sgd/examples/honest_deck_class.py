"""A deck class that deals batches off its end and is shuffled anew whenever it runs out."""

import numpy as np


class Deck:
    def __init__(self, size, rng):
        self.size = size
        self.rng = rng
        self.cards = []

    def deal(self, count):
        if not self.cards:
            self.cards = list(range(self.size))
            self.rng.shuffle(self.cards)
        return [self.cards.pop() for _ in range(count)]


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    deck = Deck(m, rng)
    x = np.array(x0, dtype=float)
    for _ in range(steps):
        x -= alpha * batch_grad(x, deck.deal(batch))
    return x
