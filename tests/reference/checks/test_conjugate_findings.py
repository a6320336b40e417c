"""Where the conjugate and quasi-Newton checks say that a run goes wrong, and why."""

import pytest

from reference.catalogue import get_task
from tests.graded import example, graded

BETA = "max(float(g @ (g - old) / (old @ old)), 0.0)"
IDENTITY = "h, g, value = np.eye(x.size),"
FULL_MATRIX = "h, g, value = np.diag(np.arange(3, x.size + 3) / 10) + 0.05,"
UPDATE = "h = update(h, s, g - previous)"
ARMIJO = "while (lower := f(x + s)) > value + ARMIJO * (g @ s):"
STOP = "np.linalg.norm(r) > eps"


def report_of(slug, *edits):
    source = get_task(slug).reference_source()
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    return graded(slug, source, seed=1)


@pytest.mark.parametrize(
    ("slug", "edits", "code", "step", "words"),
    [
        ("conjugate-directions", ("x = x - (", "x = x + ("), "wrong-step", 1, "is at (0, 1)"),
        ("conjugate-directions", ("s = s - (", "s = s + ("), "wrong-method", 2, "is 0.784"),
        ("conjugate-directions", ("(x0.size):", "(x0.size)[1:]:"), "too-few-steps", 1, "n is 2"),
        ("linear-cg", ("squared) * p", "squared) * p / 2"), "wrong-beta", 2, "β = 0.040816"),
        ("linear-cg", ("r - alpha", "r + alpha"), "wrong-step", 2, "α = -0.071429"),
        ("linear-cg", ("x + alpha * p", "x + p"), "wrong-return", 1, "lies 10 from x0"),
        ("linear-cg", (STOP, "r @ r > eps"), "stopped-early", 15, "square of the residual"),
        ("linear-cg", (STOP, "np.linalg.norm(r) < eps"), "no-work", 1, "before it has made a step"),
        ("linear-cg", ("p @ product", "p @ matvec(p)"), "too-many-evaluations", None, "2 and 3"),
        ("lanczos", ("q - betas", "q + betas"), "wrong-recurrence", 3, "-0.52201 times q1"),
        ("lanczos", ("betas[1:], 1)", "2 * betas[1:], 1)"), "wrong-return", 2, "β = (1.6)"),
        ("nonlinear-cg", (BETA, "0.25"), "wrong-method", 2, "β = 0.25"),
        ("nonlinear-cg", ("x, d) * d", "x, d) * d / 2"), "loose-search", 1, "(-0.71429, 0)"),
        (
            "bfgs",
            (ARMIJO, "for lower in []:", "x + s, lower", "x + s, 0"),
            "loose-search",
            1,
            "600",
        ),
        pytest.param(
            "bfgs",
            ("g - previous)", "g + previous)"),
            "wrong-method",
            2,
            "from (-1.25, 0)",
            marks=pytest.mark.slow,
        ),
        (
            "dfp",
            ("s = -h @ g", "s = d = -h @ g", "update(h, s, g", "update(h, d, g"),
            "wrong-update",
            2,
            "given the direction for s",
        ),
    ],
)
def test_the_first_finding_names_the_slip_at_its_step(slug, edits, code, step, words):
    first = report_of(slug, *edits).findings[0]
    assert (first.code, first.step) == (code, step)
    assert words in first.message


@pytest.mark.parametrize("slug", ["sr1", "dfp", "bfgs"])
def test_any_definite_first_matrix_is_the_method(slug):
    assert report_of(slug, IDENTITY, FULL_MATRIX).score == 100


@pytest.mark.parametrize(
    "edit",
    [
        ("eps, bfgs_update)", "eps, dfp_update)"),
        (UPDATE, UPDATE + " if s[0] > 0 else 0.9 * h + 0.01"),
    ],
)
def test_a_free_first_matrix_lets_no_other_update_pass(edit):
    assert report_of("bfgs", IDENTITY, FULL_MATRIX, *edit).score <= 50


def test_a_step_too_short_to_read_hides_nothing():
    start = "    while np.linalg.norm(g)"
    nudge = "    x = x - 1e-11 * g\n    g = grad(x)\n    f(x + np.roll(g, 1))\n"
    report = report_of("bfgs", start, nudge + start, "eps, bfgs_update)", "eps, dfp_update)")
    assert report.score <= 80


def test_a_stop_in_the_late_steps_is_not_taken_for_a_lost_step():
    report = report_of("linear-cg", STOP, "abs(r).max() > eps")
    assert report.findings[0].code == "stopped-early"


def test_no_first_matrix_is_made_up_for_a_run_of_two_steps():
    source = example("dfp", "honest_armijo_columns").replace("h + s @ s.T / (s.T @ y) -", "-")
    first = graded("dfp", source.replace("max_iter=1000", "max_iter=3")).findings[0]
    assert (first.code, first.step) == ("wrong-method", 2)


def test_a_wrong_update_shows_in_a_search_that_gets_nowhere():
    first = report_of(
        "bfgs", UPDATE, "h = np.eye(x.size)[::-1] * 1e-3 - h", "s = -s", "return f(x + s) * 0 + x"
    ).findings[0]
    assert (first.code, first.step) == ("departs", 2)
