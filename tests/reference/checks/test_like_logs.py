"""Two faults can leave like logs. The first finding is true of both, or tells them apart."""

import re
from dataclasses import replace

import pytest

from reference.catalogue import get_task
from reference.checks.places import Place
from reference.checks.verdict import Note, Rank
from reference.text import say
from scripts.update_messages import ROOT, _templates
from tests.graded import graded
from tests.reference.checks.test_descent_slips import edited
from tests.reference.checks.test_descent_wording import first_of
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.blame import Group, in_order
from worker.marking.mutation.runner import FILE, trials_of
from worker.marking.scoring import mark
from worker.running.variant import build_variant, public_trials


@pytest.mark.parametrize(
    ("slug", "name", "old", "new", "step", "words"),
    [
        # A second search that shrinks back to the first line is no stray trial.
        ("nonlinear-cg", "powell_dichotomy", "d -= g", "d += g", 2, "opposite signs"),
        # Slips in a search or in the move after it, which are not laid to the direction.
        ("dfp", "scaled_bisection", "x + high * d", "x - high * d", 1, "lie only uphill"),
        (
            "coordinate-descent",
            "golden_coordinate",
            "  z = a +",
            "  z = a -",
            1,
            "miss the minimum",
        ),
        (
            "gradient-splitting",
            "restart_stored",
            "fx = x - a",
            "fx = x + a",
            1,
            "had tried (-1, 0)",
        ),
        ("newton-frozen", "cholesky_rounds", "x - cho_", "x - s * cho_", 1, "s times the full"),
        ("gradient-armijo", "kept_step", "<= f(x0)", "<= f(g)", 1, "passes a gradient to f"),
    ],
)
def test_the_first_finding_is_true_of_the_slip(slug, name, old, new, step, words):
    first = first_of(slug, edited(slug, f"honest_{name}", old, new))
    assert words in first.message
    assert first.step == step


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "name", "old", "new", "words"),
    [
        ("dfp", "scaled_bisection", "x + middle * d", "x + d", "the search started from"),
        ("sr1", "direct_wolfe", "point = x + t", "point = t", "through the origin"),
        ("nonlinear-cg", "polak_ribiere_bisection", "x = add(x, (a", "add(x, (a", "(0, 0) again"),
    ],
)
def test_a_slip_in_the_search_is_not_laid_to_the_update(slug, name, old, new, words):
    task, source = get_task(slug), edited(slug, f"honest_{name}", old, new)
    trials = trials_of(task, build_variant(task, 0), source)
    assert words in assess(task, Program({FILE: source}, FILE), trials)["findings"][0].message


def test_a_line_is_shown_as_that_of_a_call():
    first = first_of("newton", edited("newton", "honest_solve", "x + p", "x - p"))
    assert f"(call on line {first.location.line})" in first.message
    assert "grad(x)" in first.location.source


def test_a_step_that_is_lost_is_not_laid_to_the_stopping_test():
    source = """
def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    g, alpha = grad(x0), alpha0
    while f(x0 - alpha * g) >= f(x0):
        alpha *= beta
    return x0
"""
    assert "tries another point" in first_of("gradient-splitting", source).message


def test_steps_along_the_antigradient_are_not_called_damped():
    source = """
def gauss_newton(residual, jac, x, eps):
    r = residual(x)
    for _ in range(10):
        p = r @ jac(x)
        while sum(new := residual(x - p)) > sum(r) and p @ p > 1e-16:
            p = p / 2
        x, r = x - p, new
    return x
"""
    first = graded("gauss-newton", source).findings[0]
    assert ("for the antigradient" in first.message, first.step) == (True, 1)


def test_directions_of_the_opposite_sign_are_not_called_right():
    source = """
def linear_cg(matvec, b, x, eps):
    r = p = matvec(x) - b
    while np.linalg.norm(r) > eps:
        image = matvec(p)
        alpha = r @ r / (p @ image)
        x, new = x + alpha * p, r - alpha * image
        r, p = new, new + new @ new / (r @ r) * p
    return x
"""
    assert "is -1 times the method's direction" in graded("linear-cg", source).findings[0].message


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ("x0 + radius * rng.uniform(0.3, 1) * u / np.linalg.norm(u)", "stay around x0"),
        ("best + radius * rng.uniform(0.3, 1) * u", "favour one side"),
    ],
)
def test_offsets_that_lean_do_not_hide_their_centre(point, words):
    source = f"""
def random_descent(f, x0, radius, steps, rng):
    best, least = x0, f(x0)
    for _ in range(steps):
        u = rng.random(x0.size)
        if (value := f(y := {point})) < least:
            best, least = y, value
    return best
"""
    assert words in graded("random-descent", source).findings[0].message


def test_a_search_from_next_to_the_start_is_no_stray_trial():
    source = """
def steepest_descent(f, grad, x, eps):
    for _ in range(5):
        g, low, high = grad(x), 0, 10
        while high - low > 1e-7:
            u, v = low + (high - low) / 3, high - (high - low) / 3
            low, high = (low, u) if f(x + u * g) < f(x + v * g) else (u, high)
        x = x - (low + high) / 2 * g
    return x
"""
    assert "lie only uphill" in first_of("steepest-descent", source).message


GOLDEN = """
def golden_section(f, a, b, eps):
    r = (5**0.5 - 1) / 2
    y, z = b - r * (b - a), a + r * (b - a)
    fy, fz, count = f(y), f(z), 0
    while {test}:
        if fy < fz:
            b, z, fz, y = z, y, fy, z - r * (z - a)
            fy = f(y)
        else:
            a, y, fy, z = y, z, fz, y + r * (b - y)
            fz = f(z)
        count += 1
    return (a + b) / 2
"""


@pytest.mark.parametrize(
    ("test", "named"), [("abs(fy - fz) > eps", True), ("count < 1", False), ("count < 2", False)]
)
def test_a_stop_on_the_values_is_named_only_if_the_runs_agree(test, named):
    first = graded("golden-section", GOLDEN.format(test=test)).findings[0]
    assert (first.code, "differ by less than eps" in first.message) == ("stopped-early", named)


def test_resets_that_are_allowed_do_not_explain_an_early_end():
    source = """
def bfgs(f, grad, x, eps):
    g, eye = grad(x), np.eye(x.size)
    for k in range(5):
        if np.linalg.norm(g) <= eps:
            break
        h = h if k % x.size else eye
        s, value = -h @ g, f(x)
        while f(x + s) > value + 1e-4 * g @ s:
            s = s / 2
        x, old = x + s, g
        y = (g := grad(x)) - old
        left = eye - np.outer(s, y) / (s @ y)
        h = left @ h @ left.T + np.outer(s, s) / (s @ y)
    return x
"""
    assert "same number of steps, 5" in graded("bfgs", source).findings[0].message


@pytest.mark.parametrize(("departs_at", "leads"), [(1, "departs"), (9, "stalls")])
def test_an_earlier_departure_outranks_a_later_symptom(departs_at, leads):
    task = get_task("gradient-constant")
    failed = [replace(trial, answered=False, derived={}) for trial in public_trials(task)]

    def group(criterion, code, trials, rank, step):
        place = Place(failed[0], step, say("here."))
        return Group(criterion, [Note(code, say("So."), tuple(trials), 1.0, rank, place)])

    course = group("accuracy", "stalls", failed, Rank.COURSE, 5)
    departure = group("method", "departs", failed[:1], Rank.CAUSE, departs_at)
    ordered = in_order(task, failed, mark(task, failed), [course, departure])
    assert ordered[0].speaker.code == leads


def test_no_check_sends_the_student_to_a_part_of_the_code():
    folders = (ROOT / "reference" / name for name in ("checks", "catalogue", "methods"))
    sentences = _templates(path for folder in folders for path in folder.rglob("*.py"))
    assert [each for each in sentences if re.search(r"\b(Look (at|for)|Check) ", each)] == []
