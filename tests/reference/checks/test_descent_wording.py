"""Slips whose log resembles that of another fault: the first finding says only what it shows."""

from dataclasses import replace

import pytest

from reference.catalogue import get_task
from reference.limits import Limits
from tests.reference.checks.test_descent_slips import edited
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.mutation.runner import FILE, trials_of
from worker.running.variant import build_variant, public_trials

GOLDEN = "honest_golden_coordinate"
SLOPES = "honest_derivative_bisection"
BISECTION = "honest_polak_ribiere_bisection"
STRAY = "off the line of its step"


def first_of(slug, source, *, hidden=False):
    """These slips show in the first steps, so a low limit on calls loses nothing."""
    task = get_task(slug)
    cases = build_variant(task, 0) if hidden else public_trials(task)
    trials = trials_of(replace(task, limits=Limits(calls=1_000)), cases, source, whole=True)
    return assess(task, Program({FILE: source}, FILE), trials)["findings"][0]


@pytest.mark.parametrize(
    ("slug", "name", "old", "new", "words"),
    [
        ("coordinate-descent", GOLDEN, "  fy = f(x + y * d)", "  fy = f(y * d)", STRAY),
        ("steepest-descent", SLOPES, "x + t * p", "x + t * x", STRAY),
        ("steepest-descent", SLOPES, "hi = t", "pass", "without changing the point"),
        ("nonlinear-cg", BISECTION, "t = (a + b)", "t = (a - b)", "takes f from"),
        (
            "nonlinear-cg",
            "honest_powell_dichotomy",
            "x0 += ",
            "x0 -= ",
            "search had come much nearer",
        ),
        ("gradient-armijo", "", "f(x - alpha", "f(g - alpha", "close in on the gradient"),
        ("gradient-armijo", "honest_powers_lists", "beta**k", "beta", "condition still fails"),
        ("heavy-ball", "", "= x - alpha", "= previous - alpha", "its best weight β"),
        ("conjugate-directions", "", "s = s - (", "s = -(", "has length 0"),
        ("conjugate-directions", "", "directions.append(s)", "pass", "as in coordinate descent"),
        ("linear-cg", "honest_reconjugated_columns", "r = r - ", "r = r + ", "does not stop"),
        ("lanczos", "", " + beside.T", "", "have no effect"),
        ("lanczos", "", "betas[j] * behind", "betas[j] * product * (j > 0)", "takes 0 times q1"),
        ("lanczos", "", "w = product -", "w = 2 * product -", "Any of the terms"),
    ],
)
def test_the_first_finding_says_what_the_log_shows(slug, name, old, new, words):
    assert words in first_of(slug, edited(slug, name, old, new)).message


def test_points_that_line_up_as_they_run_away_do_not_lack_their_base():
    source = edited("nonlinear-cg", BISECTION, "while b - a >", "while b - a <")
    assert first_of("nonlinear-cg", source, hidden=True).code != "off-the-ray"


@pytest.mark.parametrize(
    ("slug", "name", "old", "new", "words"),
    [
        ("gradient-armijo", "", "= alpha0\n", "= alpha0 * beta\n", "public-1, step 1"),
        ("newton", "honest_solve", "np.linalg.norm(g) <=", "g.max() <=", "far below zero"),
        ("gradient-scaled", "honest_unit_step", "hess(x0)", "hess(g)", "call hess at (10, 0)"),
    ],
)
def test_a_slip_that_needs_the_hidden_cases(slug, name, old, new, words):
    assert words in first_of(slug, edited(slug, name, old, new), hidden=True).message


def test_a_step_from_the_unprojected_point_is_named():
    source = """
def projected_gradient(f, grad, project, x0, eps):
    x = y = x0
    for _ in range(200):
        y = y - 0.05 * grad(x)
        x = project(y)
    return x
"""
    assert "the unprojected point" in first_of("projected-gradient", source, hidden=True).message


def test_a_huge_beta_is_not_read_as_an_alpha():
    source = edited("linear-cg", "honest_lists", "/ dot(r, r), p", "/ dot(new, r), p")
    assert "last direction again" in first_of("linear-cg", source, hidden=True).message


def test_a_step_from_the_wrong_point_is_no_stray_trial():
    source = edited("coordinate-descent", GOLDEN, "x = x + golden", "x = x0 + golden")
    assert STRAY not in first_of("coordinate-descent", source).message
