"""Frank–Wolfe: the usual steps pass, each slip is told, and an instructor may choose a form."""

import pytest

from reference.catalogue import get_task
from reference.checks import judge
from reference.customisation import Customisation, customise
from tests.graded import codes, edited, example, graded, shared_variant
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner

SOURCE = """
    def by_slopes(grad, x, d):
        low, high = 0.0, 1.0
        if grad(x + d) @ d <= 0:
            return 1.0
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if grad(x + middle * d) @ d < 0 else (low, middle)
        return low

    def coarse(f, x, d, low=0.0, high=1.0):
        while high - low > 0.02:
            left, right = low + (high - low) / 3, high - (high - low) / 3
            low, high = (low, right) if f(x + left * d) < f(x + right * d) else (left, high)
        return (low + high) / 2

    def parabola(f, x, d):
        a, b, _ = np.polyfit(shares := [0.25, 0.5, 1], [f(x + s * d) for s in shares], 2)
        return np.clip(-b / (2 * a), 1e-3, 1)

    def doubling(f, x, d, gap, c, t=1 / 256):
        while t < 1 and f(x + 2 * t * d) <= f(x) - c * 2 * t * gap:
            t *= 2
        return t

    def differences(f, x):
        return np.array([f(x + e) - f(x - e) for e in 1e-6 * np.eye(len(x))]) / 2e-6

    def frank_wolfe(f, grad, lmo, x0, eps):
        x, L = {start}, 1.0
        for k in range(1000):
            g = {slope}
            d = lmo({given}) - x
            gap = -g @ d
            if {stop}:
                break
            if k:
                seen = np.linalg.norm(g - last_g) / (np.linalg.norm(x - last_x) or 1)
                L = {estimate}
            last_x, last_g = x, g
            x = x + ({gamma}) * d
        return {answer}
"""
USUAL = {
    "start": "x0",
    "slope": "grad(x)",
    "given": "g",
    "stop": "gap <= eps",
    "gamma": "2 / (k + 2)",
    "estimate": "L",
    "answer": "x",
}
SHORT = "min(1, gap / (L * d @ d))"
PAIRWISE = """
    def frank_wolfe(f, grad, lmo, x0, eps):
        x, weights = x0, {tuple(x0): 1.0}
        while (g := grad(x)) @ (x - (s := lmo(g))) > eps:
            worst = max(weights, key=lambda atom: g @ atom)
            d = s - worst
            gamma = min(weights[worst], -g @ d / (4 * d @ d))
            weights[tuple(s)] = weights.get(tuple(s), 0) + gamma
            weights[worst] -= gamma
            if weights[worst] < 1e-12:
                del weights[worst]
            x = x + gamma * d
        return x
"""


def run(**changes):
    return graded("frank-wolfe", SOURCE.format(**USUAL | changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"gamma": "1 / (k + 2)"},
        {"gamma": "4 / (k + 4)"},
        {"gamma": "by_slopes(grad, x, d)"},
        {"gamma": "min(1, gap / ((grad(x + d) - g) @ d))"},
        {"gamma": "min(1, gap / (10 * d @ d))"},
        {"gamma": SHORT, "estimate": "seen"},
        {"gamma": SHORT, "estimate": "max(0.9 * L, 1.5 * seen)"},
        {"gamma": SHORT, "estimate": "0.8 * L + 0.4 * seen"},
        {"gamma": "min(2 / (k + 2), gap / (4 * d @ d))"},
        {"gamma": "min(2 / (k + 3), gap / (4 * d @ d))"},
        {"gamma": "min(1, gap / (4 * np.abs(d).sum() ** 2))"},
        {"gamma": "coarse(f, x, d)"},
        {"gamma": "parabola(f, x, d)"},
        {"gamma": "doubling(f, x, d, gap, 0.5)"},
        {"gamma": "doubling(f, x, d, gap, 0.8)"},
        {"gamma": "min(np.linspace(0, 1, 201), key=lambda s: f(x + s * d))"},
        {"given": "g / np.linalg.norm(g)"},
        {"start": "lmo(grad(x0))"},
        {"start": "x0 + 0 * sum(lmo(e) for e in np.eye(len(x0)))"},
        {"stop": "gap <= eps / 10"},
    ],
    ids=str,
)
def test_an_honest_form_gets_full_marks(changes):
    report = run(**changes)
    assert (report.score, codes(report)) == (100, [])


def test_pairwise_steps_get_full_marks():
    assert graded("frank-wolfe", PAIRWISE).score == 100


def test_an_away_step_out_of_the_set_is_told():
    report = edited(("frank-wolfe", "honest_away_steps"), "weights[worst] -= gamma", "pass")
    assert "ends outside the set" in report.findings[0].message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("honest_exact_search", "f_right = f(x + right", "f_right = f(right", "off the line"),
        ("honest_exact_search", "right = low + ratio * (high - low)", "right = low", "no γ but"),
        ("honest_exact_search", "f(x + right * d)\n    r", "f(x + ratio * d)\n    r", "no γ but"),
        ("honest_exact_search", "f_left = left, right", "f_left = high, right", "near the least f"),
        ("honest_short_step", "lmo(g) - x", "lmo(g) - x0", "from x0 to that result"),
        ("honest_away_steps", "break", "pass", "goes on after the duality gap"),
    ],
)
def test_a_slip_in_an_example_is_told_first(name, old, new, words):
    assert words in edited(("frank-wolfe", name), old, new).findings[0].message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"gamma": "gap / (4 * d @ d)"}, "infeasible", "above 1"),
        ({"gamma": "k / (k + 2) if k < 30 else 0"}, "growing-steps", "grows"),
        ({"gamma": "min(1, gap / (0.8 * d @ d))"}, "step-too-long", "raise f"),
        ({"gamma": "min(1, gap / (4 * np.linalg.norm(d)))"}, "wrong-step", "the square of"),
        ({"gamma": "min(1, gap / (10 * np.linalg.norm(d)))"}, "wrong-step", "the square of"),
        ({"gamma": "min(1, gap / 4)"}, "wrong-step", "from no search"),
        ({"gamma": "min(1, gap / (4 + d @ d))"}, "wrong-step", "from no search"),
        ({"gamma": "min(1, gap / (4 * np.abs(d).sum()))"}, "wrong-step", "from no search"),
        ({"gamma": "min(1, eps / (4 * d @ d))"}, "wrong-step", "proportional to the gap"),
        ({"gamma": "coarse(f, x, d) * 2 / 3"}, "loose-search", "near the least f"),
        ({"gamma": "coarse(f, x, d, high=0.5)"}, "loose-search", "near the least f"),
        ({"gamma": "-2 / (k + 2)"}, "uphill", "negative"),
        ({"gamma": "0"}, "never-moves", "does not change"),
        ({"slope": "grad(x0)"}, "never-moves", "does not change"),
        ({"gamma": "max(iter(lambda: f(x), None))"}, "never-moves", "calling f"),
        ({"gamma": "2 / k"}, "exception", "ZeroDivisionError"),
        ({"gamma": "min(1, gap / (3 * d @ d))"}, "wrong-step", "need L = 3."),
        ({"gamma": "min(0.5, gap / (4 * d @ d))"}, "wrong-step", "cut off at γ = 0.5"),
        ({"gamma": "0.5"}, "constant-step", "may take 0.4"),
        ({"answer": "x + d"}, "wrong-return", "result of lmo"),
        ({"given": "x"}, "wrong-method", "not the gradient"),
        ({"slope": "differences(f, x)"}, "own-differences", "differences of f"),
        ({"stop": "gap <= 10 * eps"}, "stopped-early", "the duality gap is"),
        ({"answer": "x + 2 / (k + 2) * d"}, "wrong-return", "one more step"),
    ],
    ids=str,
)
def test_a_slip_is_told_first(changes, code, words):
    report = run(**changes)
    assert report.score < 95
    assert codes(report)[0] == code
    assert words in report.findings[0].message


@pytest.mark.parametrize(
    ("refused", "fails"), [("away-steps", "honest_away_steps"), ("plain", "honest_short_step")]
)
def test_a_refused_form_is_another_method(refused, fails):
    task = customise(get_task("frank-wolfe"), Customisation(refused_forms=(refused,)))
    for name in ("honest_away_steps", "honest_short_step"):
        runner = TrustedRunner.from_source(example("frank-wolfe", name))
        trials = run_cases(task, shared_variant("frank-wolfe", 0), runner)
        found = {note.code for note in judge(task, "method", trials).notes}
        assert found == ({"wrong-method"} if name == fails else set())
