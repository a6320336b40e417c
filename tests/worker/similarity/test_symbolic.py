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
    kinds = "test", "tie", "result", "cap", "call", "again"
    return {e.text for e in choices(body) if e.text.startswith(kinds)}


STEP = "return a - 3 * f(a)"
BISECTION = """
low, high, t = 0, {}, 0.3
while f(t) > a:
    if f(t) > b: high = t
    else: low = t
    t = 2 * t if {} else (low + high) / 2
return t"""


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("return a + 0.05 * (b - a)", "return (19 * a + b) / 20"),
        ("return min(a, b, key=f)", "return a if f(a) <= f(b) else b"),
        ("return np.linalg.solve(f(a), -b)", "return -np.linalg.inv(f(a)) @ b"),
        ("return np.maximum(a, 0)", "a[a < 0] = 0\nreturn a"),
        ("return np.clip(f(a), a, b)", "return min(max(f(a), a), b)"),
        ("return a if (b - a) / 2 < f(a) else b", "return b if b >= 2 * f(a) + a else a"),
        (STEP, "def move(x, d): x -= 3 * d\nmove(a, f(a))\nreturn a"),
        (
            STEP,
            "def move(x, d):\n  for i in range(len(x)): x[i] -= 3 * d[i]\nmove(a, f(a))\nreturn a",
        ),
        (STEP, "d, i = f(a), 0\nwhile i < len(a):\n  a[i] -= 3 * d[i]\n  i += 1\nreturn a"),
        (STEP, "d = f(a)\na[0] -= 3 * d[0]\na[1] -= 3 * d[1]\nreturn a"),
        (STEP, "return np.array([e for e in a]) + np.array([-e for e in f(a)]) * 3"),
        (STEP, "def move():\n  global x\n  x = a - 3 * f(a)\nmove()\nreturn x"),
        (STEP, "at = {k: v for k, v in [('x', a), ('d', f(a))]}\nreturn at['x'] - 3 * at['d']"),
        (STEP, "first, *rest = a, 3, f(a)\nreturn first - rest[0] * rest[1]"),
        ("return f(a)[0] - f(b)[1]", "(p, _), (_, q) = f(a), f(b)\nreturn p - q"),
        ("return np.linalg.solve(f(a), b)", "return (np.matrix(f(a)).I * np.mat(b).T).A1"),
        ("return f(a) + b * np.eye(len(a))", "return f(a) + np.diag([b] * a.size)"),
        ("return np.diag(f(a)) + b", "return f(a).diagonal() + np.full(len(a), b)"),
        ("return np.vstack([a, b])", "return np.concatenate((a, b))"),
        ("return min(a, b, key=f)", "return sorted([a, b], key=f)[0]"),
        ("return a - b", "x = [a]\nx.insert(0, b)\nx.reverse()\nreturn x[0] - x[1]"),
        ("return 2 * f(a)", "g = lru_cache(maxsize=None)(f)\nreturn g(a) + g(a)"),
        ("return 2 * f(a)", "@lru_cache(9)\ndef g(x): return f(x)\nreturn g(a) + g(a)"),
        (
            "return a if f(a) < 0 else b",
            "match f(a) < 0, 'x':\n  case True, 'y' | 'x': return a\n  case _: return b",
        ),
        (
            "return a if f(a) < 0 else b",
            "class Way(Enum):\n  UP = auto()\n  DOWN = auto()\n"
            "return a if (Way.UP if f(a) < 0 else Way.DOWN) == Way.UP else b",
        ),
        (
            "while f(a) > 0: a *= b\nreturn a",
            "steps = accumulate(repeat(b), lambda t, q: t * q, initial=a)\n"
            "return next(filter(lambda t: f(t) <= 0, steps))",
        ),
        (
            "for _ in range(28): a = f(a)\nreturn a",
            "def go(x, n): return go(f(x), n - 1) if n > 0 else x\nreturn go(a, 28)",
        ),
        *(
            (BISECTION.format("None", "high is None"), BISECTION.format(*marker))
            for marker in [
                ("np.inf", "high == np.inf"),
                ("float('inf')", "np.isinf(high)"),
                ("-1", "high < 0"),
            ]
        ),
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
        ("return f(a) + f(a)", "return 2 * f(a)"),
        ("print(f'{f(b)}')\nreturn a", "return a"),
        ("y = f(b)\nreturn y if f(a) < 0 else a", "return f(b) if f(a) < 0 else a"),
        ("return a[0] - a[1]", "return a[1] - a[0]"),
    ],
)
def test_choices_differ(one, other):
    assert outcomes(one) != outcomes(other)


def test_a_constant_is_one_choice_however_it_is_spelt_and_whatever_follows_from_it():
    for ratio in "(np.sqrt(5) - 1) / 2", "2 / (1 + 5**0.5)":
        found = choices(f"r = {ratio}\nreturn a + (1 - r) * r * b")
        assert [e.text for e in found if "constant" in e.text] == ["constant 1.618034"]


def test_an_exception_of_the_program_s_own_leads_to_its_handler():
    body = "try:\n  a = f(a)\n  raise StopIteration\nexcept StopIteration:\n  return a"
    assert outcomes("return f(a)") <= outcomes(body)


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
        "return sorted(repeat(a)), [a].insert(10**99, a)",
        "return list(filter(lambda e: False, chain(repeat(a))))",
        "return abs(1e149 * 1e149 * 1e10 * a) < -1e149 * 1e149 * 1e10 * b",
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
