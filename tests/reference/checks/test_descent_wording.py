"""Slips whose log resembles that of another fault: the first finding says only what it shows."""

import math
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
WOLFE = "honest_plus_wolfe"
STRAY = "off the line of its step"
GAP = "searches do not join up"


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
        ("nonlinear-cg", BISECTION, "t = (a + b)", "t = (a - b)", "lie only uphill"),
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


@pytest.mark.parametrize(
    ("slug", "name", "old", "new", "words"),
    [
        ("steepest-descent", SLOPES, "x - alpha * g", "x - alpha * x", GAP),
        ("steepest-descent", SLOPES, "grad, x, -g", "grad, x0, -g", "earlier point (0, 0)"),
        ("nonlinear-cg", WOLFE, "x, fx, new =", "_, fx, new =", GAP),
        ("nonlinear-cg", BISECTION, "x = add(x,", "x = add(g,", GAP),
        ("nonlinear-cg", BISECTION, "x = add(x,", "add(x,", "derivative at the same one"),
        ("nonlinear-cg", BISECTION, "b = t", "pass", "without changing the point"),
        ("steepest-descent", SLOPES, "lo = t", "pass", "without changing the point"),
        ("dfp", "honest_scaled_bisection", "low = middle", "high = middle", "calls come back"),
    ],
)
def test_a_trial_point_is_not_read_as_a_step(slug, name, old, new, words):
    first = first_of(slug, edited(slug, name, old, new))
    assert words in first.message
    assert first.step == 1


def test_searches_that_join_up_leave_a_wrong_beta_to_be_named():
    source = edited("nonlinear-cg", BISECTION, "/ dot(g, g)", "/ dot(new, new)")
    assert "β" in first_of("nonlinear-cg", source).message


def test_steps_to_and_fro_on_one_line_are_not_read_as_one_search():
    source = edited("gradient-scaled", "", "return (a + b) / 2", "return a + b")
    first = first_of("gradient-scaled", source)
    assert (first.code, first.step) == ("loose-search", 1)


def test_a_step_that_raises_f_is_told_before_a_later_direction():
    source = edited(
        "gradient-threshold", "honest_masks_golden", "b - r * (b - a), a", "b + r * a, a"
    )
    first = first_of("gradient-threshold", source, hidden=True)
    assert first.step == 1


def test_a_search_that_breaks_down_is_told_before_a_later_beta():
    source = edited("nonlinear-cg", WOLFE, "return point, value, g\n", "return point, slope, g\n")
    assert "Before any β" in first_of("nonlinear-cg", source, hidden=True).message


def test_a_loop_without_calls_is_placed_after_the_last_call():
    source = edited("steepest-descent", "", "inner, outer = outer, phi(reach)", "pass")
    first = first_of("steepest-descent", source)
    assert "stops making calls" in first.message
    assert first.step == 2


def test_the_departure_shown_is_the_earliest_clear_one():
    source = edited("dfp", "honest_scaled_bisection", "s / (s @ y)", "s / (s @ old)")
    own, method = first_of("dfp", source).departure.rows[-1].model_dump(exclude={"step"}).values()
    assert math.dist(own, method) > math.radians(1)


def test_an_ending_that_only_a_hidden_case_shows_follows_a_public_departure():
    source = edited("uniform-search", "honest_right_to_left", "a, b = a +", "a, eps = a +")
    first = first_of("uniform-search", source, hidden=True)
    assert (first.code, first.case) == ("wrong-method", "public-2")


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
