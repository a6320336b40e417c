"""Libraries' and textbooks' ways of writing Brent, secant, Nelder–Mead and Hooke–Jeeves."""

import textwrap

import pytest

from reference.catalogue import get_task
from reference.evidence.direct.points import error_of
from tests.graded import codes, edited, example, graded, shared_variant
from worker.marking.scoring import mark
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner

BRENT, SECANT = ("brent", "honest_fraction"), ("secant", "honest_open")
CHORDS, ILLINOIS = ("secant", "honest_chords"), ("secant", "honest_illinois")
SIMPLEX, PATTERN = ("nelder-mead", "honest_arrays"), ("hooke-jeeves", "honest_one_loop")


def with_scipy(slug, call):
    arguments = "f, a, b, eps" if slug == "brent" else "f, x0, eps"
    header = f"from scipy.optimize import *\ndef {slug.replace('-', '_')}({arguments}):\n"
    return graded(slug, f"{header}    return {call}\n")


@pytest.mark.parametrize(
    "call",
    [
        "fminbound(f, a, b, xtol=eps)",
        "minimize_scalar(f, bounds=(a, b), method='bounded').x",
        "minimize_scalar(f, (a, (a + b) / 2, b), method='brent', tol=eps).x",
        "minimize_scalar(f, (a, a + 0.382 * (b - a), b), method='brent').x",
        "minimize_scalar(f, (a + 0.4 * (b - a), a + 0.45 * (b - a)), method='brent', tol=eps).x",
        "minimize_scalar(f, (a, b), method='brent', tol=eps).x",
    ],
)
def test_scipys_brent_is_brent(call):
    report = with_scipy("brent", call)
    assert report.criteria["method"].score == report.criteria["accuracy"].score == 1


@pytest.mark.parametrize("options", ["", "tol=eps", "tol=eps, options={'adaptive': True}"])
def test_scipys_nelder_mead_is_nelder_mead(options):
    report = with_scipy("nelder-mead", f"minimize(f, x0, method='Nelder-Mead', {options}).x")
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.parametrize(
    ("slug", "call"),
    [
        ("brent", "golden(f, brack=(a, (a + b) / 2, b), tol=eps)"),
        ("nelder-mead", "minimize(f, x0, method='BFGS').x"),
        ("hooke-jeeves", "minimize(f, x0, method='Powell').x"),
        ("hooke-jeeves", "minimize(f, x0, method='Nelder-Mead').x"),
    ],
)
def test_scipys_other_methods_are_capped(slug, call):
    report = with_scipy(slug, call)
    assert report.score <= 50
    assert codes(report)[0] == "wrong-method"


@pytest.mark.parametrize(
    ("finder", "is_secant"),
    [
        ("newton(df, a, x1=b, tol=eps)", True),
        ("newton(df, (a + b) / 2, tol=eps)", True),
        ("ridder(df, a, b, xtol=eps)", False),
        ("brentq(df, a, b, xtol=eps)", False),
    ],
)
def test_of_scipys_root_finders_only_the_secant_passes(finder, is_secant):
    source = f"from scipy.optimize import *\ndef secant(df, a, b, eps):\n    return {finder}\n"
    score = graded("secant", source).score
    assert score == 100 if is_secant else score <= 50


SIZE_TEST = "np.abs(points - points[0]).max() <= eps"
SLOW = pytest.mark.slow
VARIANTS = [
    (BRENT, "a + k * (b - a)", "b - k * (b - a)"),
    (BRENT, "(3 - math.sqrt(5)) / 2", "0.38"),
    (BRENT, "abs(q * e / 2)", "abs(q * e / 4)"),
    (BRENT, "fx = fw = fv = f(x)", "f(a), f(b)\n    fx, fw, fv = f(x), f(w), f(v)"),
    (BRENT, "    return x", "    return x, f(x)"),
    (SECANT, "old, x = a, b", "old, x = b, a"),
    (SECANT, "old, x = a, b", "old, x = a, a + 1e-4"),
    (SECANT, "        old, g_old = x, g\n", ""),
    (SECANT, "abs(g) > eps", "abs(g) > eps or abs(x - old) > eps"),
    (CHORDS, "if dx > 0:", "if False:"),
    (CHORDS, "        dx = df(x)", "        x = min(max(x, a), b)\n        dx = df(x)"),
    (
        ILLINOIS,
        "ends[side], slopes[side] = x, slope\n        if side == last_side:\n"
        "            slopes[1 - side] /= 2",
        "if side == last_side and slope:\n"
        "            slopes[1 - side] *= slopes[side] / (slopes[side] + slope)\n"
        "        ends[side], slopes[side] = x, slope",
    ),
    (SIMPLEX, SIZE_TEST, "2 * (values[n] - values[0]) < eps * (abs(values[n]) + abs(values[0]))"),
    (SIMPLEX, "bar = min(value, values[n])", "bar = values[n]"),
    pytest.param(
        SIMPLEX, "np.vstack([x0, x0 +", "np.vstack([x0 - 0.3 + 0 * f(x0), x0 +", marks=SLOW
    ),
    pytest.param(SIMPLEX, "2 * away", "3 * away", marks=SLOW),
    pytest.param(
        SIMPLEX,
        "new = centre + 0.5 * away if value < values[n] else centre - 0.5 * away\n"
        "            value = f(new)",
        "value, t = min((f(centre + t * away), t) for t in (0.5, -0.5))\n"
        "            new, bar = centre + t * away, values[n]",
        marks=SLOW,
    ),
    (PATTERN, "z + (z - base)", "z + 1.5 * (z - base)"),
    (PATTERN, "f_start = f(start)\n", "f_start = f_z\n"),
    pytest.param(PATTERN, "y = start.copy()", "y, value = start.copy(), f(start)", marks=SLOW),
    pytest.param(PATTERN, "range(len(y))", "reversed(range(len(y)))", marks=SLOW),
    pytest.param(PATTERN, "base, f_base = z, f_z", "base, f_base, h = z, f_z, 1.2 * h", marks=SLOW),
]


@pytest.mark.parametrize(("parent", "old", "new"), VARIANTS)
def test_a_textbooks_variant_gets_full_marks(parent, old, new):
    report = edited(parent, old, new)
    assert (report.score, [each.message for each in report.findings]) == (100, [])


def test_a_simplex_that_tests_no_new_point_is_debs_form():
    source = """
        def nelder_mead(f, x0, eps):
            simplex = [(f(x), x) for x in (x0, *(x0 + np.eye(len(x0))))]
            for _ in range(300):
                simplex.sort(key=lambda vertex: vertex[0])
                (low, best), (second, _), (high, worst) = simplex[0], simplex[-2], simplex[-1]
                if high - low <= eps:
                    break
                centre = np.mean([x for _, x in simplex[:-1]], axis=0)
                value = f(new := 2 * centre - worst)
                if not low <= value < second:
                    t = 1.5 if value < low else 0.5 if value < high else -0.5
                    value = f(new := centre + t * (centre - worst))
                simplex[-1] = value, new
            return best
    """
    assert not {"departs", "wrong-method"} & set(codes(graded("nelder-mead", source)))


@pytest.mark.parametrize(
    ("parent", "old", "new", "code"),
    [
        (
            SIMPLEX,
            "value = f(new)\n        if value < values[0]:",
            "value, _ = f(new), f(centre + 2 * away)\n        if value < values[0]:",
            "unused-points",
        ),
        (
            PATTERN,
            "trial = f(y)\n        if trial >= value:",
            "trial, value = f(y), f([*y[:i], old, *y[i + 1 :]])\n        f(y)\n"
            "        if trial >= value:",
            "repeated-evaluations",
        ),
        (
            BRENT,
            "while abs(x - (a + b) / 2) > 2 * eps - (b - a) / 2",
            "for _ in range(99)",
            "missed-stop",
        ),
    ],
)
def test_waste_costs_evaluations_only(parent, old, new, code):
    report = edited(parent, old, new)
    lost = [name for name, criterion in report.criteria.items() if criterion.score < 1]
    assert lost == ["evaluations"]
    assert code in codes(report)


def test_the_centre_of_a_last_simplex_passes_where_it_is_worse_than_the_vertices():
    source = example("nelder-mead", "honest_one_contraction")
    assert graded("nelder-mead", source, seed=52).score == 100


SHRINKS_AT_ONCE = """
    def nelder_mead(f, x0, eps):
        simplex = [(f(x), x) for x in (x0, *(x0 + 0.8 * np.eye(len(x0))))]
        while np.ptp([value for value, _ in simplex]) > eps:
            simplex.sort(key=lambda vertex: vertex[0])
            (low, best), (second, _), (high, worst) = simplex[0], simplex[-2], simplex[-1]
            centre = np.mean([x for _, x in simplex[:-1]], axis=0)
            value = f(new := 2 * centre - worst)
            if value >= high:
                simplex[1:] = [(f((best + x) / 2), (best + x) / 2) for _, x in simplex[1:]]
                continue
            if value >= second:
                value = f(new := (centre + worst) / 2)
            elif value < low and (further := f(2 * new - centre)) < low:
                value, new = further, 2 * new - centre
            simplex[-1] = value, new
        return min(simplex, key=lambda vertex: vertex[0])[1]
"""


def test_vertices_that_tie_far_from_the_minimum_cost_nothing():
    source = "import numpy as np\n" + textwrap.dedent(SHRINKS_AT_ONCE)
    task = get_task("nelder-mead")
    trials = run_cases(task, shared_variant(task.slug, 0), TrustedRunner.from_source(source))
    assert error_of(trials[0], trials[0].answer) > 1e4 * trials[0].eps
    assert mark(task, trials).score == 100


@SLOW
def test_a_simplex_that_stalls_with_an_allowed_reflection_is_not_at_fault():
    parent = ("nelder-mead", "honest_deformable_polyhedron")
    assert edited(parent, "= 1.0, 0.5, 2.8", "= 2.0, 0.5, 2.8", seed=1).score == 100
