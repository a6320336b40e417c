"""Solvers as an instructor and students would write them, for the tests of own tasks."""

from reference.own_tasks.definition import TaskDefinition

# Powell's basic method, with golden section after a doubling bracket.
POWELL = """\
import numpy as np

def line_minimum(f, x, d, tol):
    phi = lambda t: f(x + t * d)
    h, here = 0.25, phi(0.0)
    while min(phi(h), phi(-h)) < here:
        h *= 2
    a, b, r = -h, h, (5 ** 0.5 - 1) / 2
    c, e = b - r * (b - a), a + r * (b - a)
    fc, fe = phi(c), phi(e)
    while b - a > tol:
        if fc < fe:
            b, e, fe = e, c, fc
            c = b - r * (b - a)
            fc = phi(c)
        else:
            a, c, fc = c, e, fe
            e = a + r * (b - a)
            fe = phi(e)
    return x + (a + b) / 2 * d

def powell(f, x0, eps):
    x = np.array(x0, dtype=float)
    while True:
        directions = list(np.eye(len(x)))
        before = x
        for _ in range(len(x)):
            start = x
            for d in directions:
                x = line_minimum(f, x, d, eps / 100)
            shift = x - start
            if np.linalg.norm(shift) < eps / 10:
                break
            directions = directions[1:] + [shift / np.linalg.norm(shift)]
            x = line_minimum(f, x, directions[-1], eps / 100)
        if np.linalg.norm(x - before) < eps:
            return x
"""
# The direction of the greatest fall is the one to go, and the search is by parabolas.
POWELL_BY_PARABOLAS = """\
import numpy as np

def search(f, x, d, value):
    h = 0.1
    for _ in range(60):
        left, right = f(x - h * d), f(x + h * d)
        bend = left - 2 * value + right
        t = h * (left - right) / (2 * bend) if bend > 0 else (2 * h if right < left else -2 * h)
        t = max(-1.0, min(1.0, t))
        while abs(t) > 1e-10 and (new := f(x + t * d)) >= value:
            t /= 4
        if abs(t) <= 1e-10:
            if h <= 1e-5:
                break
            h /= 100
            continue
        x, value, h = x + t * d, new, max(abs(t) / 2, 1e-6)
        if abs(t) < 1e-7:
            break
    return x, value

def powell(f, x0, eps):
    x, value, basis = x0.copy(), f(x0), np.eye(x0.size)
    while True:
        origin, falls = x, []
        for d in basis:
            x, lower = search(f, x, d, value)
            falls.append(value - lower)
            value = lower
        way = np.linalg.norm(x - origin)
        if way <= eps / 10:
            return x
        basis = np.vstack([np.delete(basis, np.argmax(falls), axis=0), (x - origin) / way])
        x, value = search(f, x, basis[-1], value)
"""
# Lists, ternary search on a fixed range, and a search along the last direction first.
POWELL_WITH_LISTS = """\
import math

def along(f, p, d):
    lo, hi = -4.0, 4.0
    at = lambda t: [a + t * b for a, b in zip(p, d)]
    while hi - lo > 1e-8:
        m1, m2 = lo + (hi - lo) / 3, hi - (hi - lo) / 3
        if f(at(m1)) < f(at(m2)):
            hi = m2
        else:
            lo = m1
    return at((lo + hi) / 2)

def powell(f, x0, eps):
    n, p = len(x0), list(x0)
    for k in range(200):
        if k % n == 0:
            dirs = [[float(i == j) for j in range(n)] for i in range(n)]
        first = p = along(f, p, dirs[-1])
        for d in dirs:
            p = along(f, p, d)
        length = math.dist(p, first)
        if not length or (length < eps / 10 and k % n == 0):
            break
        dirs = dirs[1:] + [[(a - b) / length for a, b in zip(p, first)]]
    return p
"""
NEVER_TURNS = POWELL.replace(
    "directions = directions[1:] + [shift / np.linalg.norm(shift)]", "pass"
)
ONLY_FORWARDS = POWELL.replace("a, b, r = -h, h,", "a, b, r = 0, h,")

HOOKE_JEEVES = """\
import numpy as np

def explore(f, x, value, h):
    for axis in np.eye(len(x)):
        for sign in (1, -1):
            if (tried := f(x + sign * h * axis)) < value:
                x, value = x + sign * h * axis, tried
                break
    return x, value

def pattern(f, x0, eps, h):
    base, value = x0, f(x0)
    while h > eps / 10:
        x, lower = explore(f, base, value, h)
        if lower >= value:
            h /= 2
        while lower < value and np.abs(x - base).max() > h / 2:
            ahead, base, value = x + (x - base), x, lower
            x, lower = explore(f, ahead, f(ahead), h)
    return base
"""
# Quick to run, for the tests that are about the site.
NEWTON = """\
import numpy as np

def descend(grad, hess, x0, eps):
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - np.linalg.solve(hess(x), g)
    return x
"""
HALF_STEPS = NEWTON.replace("x = x - np", "x = x - 0.3 * np")


def fields(solver=NEWTON, **changes):
    """A definition as the API takes it: of `descend`, unless `changes` say otherwise."""
    return {
        "title": "Second-order descent",
        "function": "descend",
        "oracles": ["grad", "hess"],
        "eps_means": "gradient",
        "eps": 1e-8,
        "statements": {"en": "Step to the minimum of the model $q(x)$."},
        "families": ["convex"],
        "solver": {"name": "solver.py", "source": solver},
    } | changes


def definition(solver=NEWTON, **changes):
    return TaskDefinition.model_validate(fields(solver, **changes))


def by_values(solver, function, **changes):
    usual = {"oracles": ["f"], "eps_means": "distance", "eps": 1e-5}
    families = {"families": ["quadratic", "convex", "ravine"]}
    return definition(solver, function=function, **usual | families | changes)
