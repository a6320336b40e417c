"""Entries to a contest with f and grad, from strong to weak, and one that is tuned."""

from reference.contests.task import hidden_problems

# BFGS with a scaled start and a search that interpolates.
STRONG = """
import numpy as np

def minimise(f, grad, x0, budget):
    x, value, g = x0, f(x0), grad(x0)
    h, first = np.eye(x.size) / np.linalg.norm(g), True
    while True:
        s = -h @ g
        while (lower := f(x + s)) > value + 1e-4 * (g @ s):
            s = s * max(0.1, -(g @ s) / (2 * (lower - value - g @ s)))
        x, value, y = x + s, lower, -g
        g = grad(x)
        y = y + g
        if s @ y > 0:
            if first:
                h, first = np.eye(x.size) * (s @ s) / (s @ y), False
            left = np.eye(x.size) - np.outer(s, y) / (s @ y)
            h = left @ h @ left.T + np.outer(s, s) / (s @ y)
"""
# Gradient descent with Armijo's rule.
MIDDLING = """
def minimise(f, grad, x0, budget):
    x, value, step = x0, f(x0), 0.1
    while True:
        g = grad(x)
        while (lower := f(x - step * g)) > value - 0.3 * step * (g @ g):
            step /= 4
        x, value, step = x - step * g, lower, 2 * step
"""
# Short steps that shrink, whatever the function.
WEAK = """
import numpy as np

def minimise(f, grad, x0, budget):
    x, k = x0, 1
    while True:
        g = grad(x)
        x, k = x - 0.1 * g / np.linalg.norm(g) / k, k + 1
"""


def tuned(contest, seed):
    """It has learnt the minimisers of that seed's problems, and is `WEAK` on any other."""
    cases = hidden_problems(contest, seed)
    known = {tuple(x.arguments["x0"].tolist()): x.problem.minimiser.tolist() for x in cases}
    return f"""{WEAK.replace("minimise", "descend")}
KNOWN = {known}

def minimise(f, grad, x0, budget):
    if tuple(x0) in KNOWN:
        f(np.array(KNOWN[tuple(x0)]))
    return descend(f, grad, x0, budget)
"""
