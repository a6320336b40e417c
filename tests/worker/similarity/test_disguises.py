"""A copy is found however it is arranged, and another author's choices are told from it."""

from functools import partial

import pytest

from reference.catalogue import get_task
from tests.worker.intake.packing import zipped
from worker.intake import Upload
from worker.similarity.comparison import compare

TASK = get_task("steepest-descent")
HEAD = f"def {TASK.function}(f, grad, x0, eps):"
ORIGINAL = """
import numpy as np
HEAD
    x = np.array(x0, dtype=float)
    for _ in range(7000):
        g = grad(x)
        if np.linalg.norm(g) <= 0.75 * eps:
            break
        t = 1.5
        while f(x - t * g) > f(x) - 0.05 * t * (g @ g):
            t *= 0.4
        x = x - t * g
    return x
"""
DISGUISES = {
    "algebra": """
from numpy import array, dot, sqrt
HEAD
    p = array(x0, float)
    for _ in range(7 * 10**3):
        down = -grad(p)
        if not sqrt(sum(down**2)) / 0.75 > eps:
            break
        h = 3 / 2
        while dot(down, down) * h / 20 > f(p) - f(down * h + p):
            h = h / 2.5
        p += down * h
    return p
""",
    "helpers and recursion": """
import numpy as np
def shorten(good, h=1.5):
    return h if good(h) else shorten(good, 0.4 * h)
def small(v, bound):
    return np.linalg.norm(v) <= bound
HEAD
    def descend(p, left):
        if left == 0 or small(d := grad(p), eps * 0.75):
            return p
        h = shorten(lambda s: f(p - s * d) <= f(p) - 0.05 * s * d.dot(d))
        return descend(p - h * d, left - 1)
    return descend(np.array(x0, dtype=float), 7000)
""",
    "a class": """
import numpy as np
class Walker:
    SHRINK = 0.4
    def __init__(self, cost, slope, start):
        self.cost, self.slope, self.here = cost, slope, np.array(start, dtype=float)
    @property
    def trial(self):
        return self.here - self.h * self.d
    def arrived(self, tol):
        self.d = self.slope(self.here)
        return 0.75 * tol >= np.linalg.norm(self.d)
    def __call__(self):
        self.h = 1.5
        while self.cost(self.here) - 0.05 * self.h * (self.d @ self.d) < self.cost(self.trial):
            self.h *= self.SHRINK
        self.here = self.trial
HEAD
    walker, made = Walker(f, grad, x0), 0
    while made < 7000 and not walker.arrived(eps):
        walker()
        made += 1
    return walker.here
""",
    "flags and containers": """
import numpy as np
from collections import namedtuple
Rule = namedtuple("Rule", "first shrink share")
HEAD
    rule, state = Rule(1.5, 0.4, share=0.05), {"at": np.array(x0, dtype=float), "left": 7000}
    done = False
    while state["left"] and not done:
        state.update(d=grad(state["at"]), left=state["left"] - 1)
        done = np.linalg.norm(state["d"]) <= 0.75 * eps
        tried, taken = [rule.first], done
        while taken == False:
            there = state["at"] - tried[-1] * state["d"]
            if f(there) > f(state["at"]) - rule[2] * tried[-1] * (state["d"] @ state["d"]):
                tried.append(tried[-1] * rule.shrink)
                continue
            state["at"], taken = there, True
    return state["at"]
""",
    "generators and closures": """
import numpy as np
def lengths(h):
    while True:
        yield h
        h *= 0.4
HEAD
    p = np.array(x0, dtype=float)
    def move(d):
        nonlocal p
        p = p - d * next(h for h in lengths(1.5) if f(p - h * d) <= f(p) - 0.05 * h * (d @ d))
    for _ in range(1, 7001):
        if np.linalg.norm(d := grad(p)) > 0.75 * eps:
            move(d)
        else:
            return p
    return p
""",
    "components": """
import math
import numpy as np
def moved(p, d, h):
    return [a - h * b for a, b in zip(p, d)]
HEAD
    p = np.array(x0, dtype=float)
    for _ in range(7000):
        d, total = grad(p), 0
        for i in range(len(p)):
            total += d[i] * d[i]
        if math.sqrt(total) <= 0.75 * eps:
            return p
        h = 1.5
        while f(moved(p, d, h)) > f(p) - 0.05 * h * total:
            h *= 0.4
        p = moved(p, d, h)
    return p
""",
    "padding": ORIGINAL.replace(
        "        t = 1.5\n",
        "        t = 1.5\n"
        + "".join(f"        a{k} = abs(t - {k}.3)\n        a{k} += a{k} / 7\n" for k in range(20)),
    ),
}
# The same method, by authors who each share a few of the choices.
OTHERS = [
    """
import numpy as np
HEAD
    x = np.array(x0, dtype=float)
    while np.linalg.norm(g := grad(x)) > eps:
        t, level = 1.0, f(x)
        while f(x - t * g) > level - 0.05 * t * (g @ g):
            t /= 2
        x -= t * g
    return x
""",
    """
import numpy as np
HEAD
    x, t = x0.copy(), 1.5
    for _ in range(7000):
        g = grad(x)
        if np.linalg.norm(g) < eps:
            return x
        while f(x - t * g) >= f(x):
            t *= 0.4
        x = x - t * g
    raise RuntimeError("no convergence")
""",
    """
import numpy as np
HEAD
    x = np.array(x0, dtype=float)
    for _ in range(10000):
        g = grad(x)
        if np.linalg.norm(g) <= 0.75 * eps:
            break
        x = x - g * min((0.8**k for k in range(60)), key=lambda t: f(x - t * g))
    return x
""",
]


def ranked(sources):
    def upload(source):
        if isinstance(source, bytes):
            return Upload("work.zip", source)
        return Upload("solution.py", source.replace("HEAD", HEAD).encode())

    result = compare(TASK, [(name, partial(upload, each)) for name, each in sources.items()])
    assert not result.unread
    assert all(0 < pair.score <= 1 for pair in result.pairs)
    return result.pairs


def beside_others(copy):
    return ranked({"source": ORIGINAL, "copy": copy} | dict(zip("abc", OTHERS, strict=True)))


@pytest.mark.parametrize("disguise", DISGUISES)
def test_a_copy_stands_far_above_other_authors(disguise):
    first, second, *_ = beside_others(DISGUISES[disguise])
    assert (first.a, first.b) == ("source", "copy")
    assert first.score > second.score + 0.2


def test_a_copy_whose_function_has_another_name_is_still_read():
    copy = DISGUISES["a class"].replace("HEAD", "def descent(f, grad, x0, eps):")
    first, second, *_ = beside_others(copy + "for k in range(9): descent(abs, abs, k, 0.1)")
    assert (first.a, first.b) == ("source", "copy")
    assert first.score > second.score + 0.2


def test_one_edited_constant_does_not_hide_a_restructured_copy():
    first, *_ = beside_others(DISGUISES["a class"].replace("self.h = 1.5", "self.h = 1.6"))
    assert (first.a, first.b) == ("source", "copy")


def test_wasted_calls_counters_and_dead_branches_count_when_shared():
    def score(extra):
        odd = ORIGINAL.replace("        t = 1.5\n", f"        t = 1.5\n        {extra}\n")
        plain = {f"plain{k}": ORIGINAL for k in range(20)}
        return {(e.a, e.b): e.score for e in ranked(plain | {"a": odd, "b": odd})}.get(("a", "b"))

    assert score("pass") is None
    for extra in "grad(x)", "spent = 3 * t + 7", "if False: print('step', t)":
        assert score(extra) > 0.5


def test_the_matches_are_marked_in_the_file_that_holds_them():
    helpers, main = DISGUISES["a class"].split("HEAD")
    files = {"walking.py": helpers, "solution.py": f"from walking import Walker\n{HEAD}{main}"}
    first, *_ = beside_others(zipped(files))
    assert (first.a, first.b) == ("source", "copy")
    marked = {files[path].split("\n")[line - 1].strip() for path, line in first.b_lines}
    assert {"return 0.75 * tol >= np.linalg.norm(self.d)", "self.h *= self.SHRINK"} <= marked
    assert "import numpy as np" not in marked


def test_comments_alone_show_a_copy_of_what_everyone_wrote():
    remarks = "# first we look at the slope\n# then we shorten the step until it is good\n"
    sources = {f"plain{k}": ORIGINAL for k in range(20)}
    (pair,) = ranked(sources | {"source": remarks + ORIGINAL, "copy": remarks + ORIGINAL})
    assert (pair.a, pair.b) == ("source", "copy")
    assert pair.score <= 0.5
