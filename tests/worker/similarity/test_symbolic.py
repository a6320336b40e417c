"""The symbolic reading tells choices from spellings, and ends on any code."""

import ast
import textwrap

import pytest

from reference.task import Signature
from worker.similarity.symbolic import choices_of
from worker.similarity.symbolic.paths import MOST_STEPS


def choices(body):
    source = "import numpy as np\ndef solve(f, a, b):\n" + textwrap.indent(body, "    ")
    signature = Signature("solve", ("f", "a", "b"), "")
    return list(choices_of({"s.py": ast.parse(source)}, "s.py", [signature]))


def outcomes(body):
    return {e.text for e in choices(body) if e.text.startswith(("test", "tie", "result", "cap"))}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("return a + 0.05 * (b - a)", "return (19 * a + b) / 20"),
        ("return min(a, b, key=f)", "return a if f(a) <= f(b) else b"),
        ("return np.linalg.solve(f(a), -b)", "return -np.linalg.inv(f(a)) @ b"),
        ("return np.maximum(a, 0)", "a[a < 0] = 0\nreturn a"),
        ("return np.clip(f(a), a, b)", "return min(max(f(a), a), b)"),
        ("return a if (b - a) / 2 < f(a) else b", "return b if b >= 2 * f(a) + a else a"),
    ],
)
def test_spellings_of_one_computation_agree(one, other):
    assert outcomes(one) == outcomes(other) != set()


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("return a if f(a) < f(b) else b", "return a if f(a) <= f(b) else b"),
        ("return a if b - a < f(a) else b", "return a if b - a < 2 * f(a) else b"),
        ("return a / (b + 1e-4)", "return a / (b + 1e-5)"),
        ("while f(a) > b: a /= 2", "for _ in range(50):\n  if f(a) <= b: break\n  a /= 2"),
    ],
)
def test_choices_differ(one, other):
    assert outcomes(one) != outcomes(other)


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "return solve(f, a, b)",
        "def g(): return g(), g()\ng()",
        "return 9 ** 9 ** 9 ** 9, 1 / 0, 0 ** -1, 1e999 - 1e999, " + "9" * 400,
        "return [[0] * 10**12] * 10**12",
        "x = [a]\n" + "x = [x, x]\n" * 200 + "return x + 1",
        "x = [a]\n" + "x += x\n" * 200,
        "x = []\nx.append(x)\nreturn x",
        "x = [a]\nfor e in x: x.append(e)",
        "return list(np.count())",
        "g = (next(g) for _ in [1, 2])\nreturn next(g)",
        "return [0 for i in range(4) " + "for i in range(4) " * 40 + "]",
        "".join(f"if f(a + {k}) > b: a += 1\n" for k in range(500)),
        "return a[::0], [a][::0], {}[a], None.x, (lambda: 0)(1, k=2), dict(**{1: 2}), min([])",
    ],
    ids=lambda body: body[:30],
)
def test_endless_huge_and_faulty_code_is_read_within_bounds(body):
    found = choices(f"b = b * 37\n{body}")
    assert found[0].text == "constant 37"
    assert len(found) < 2 * MOST_STEPS
