"""A slip in a constrained method is named, at its step and with its numbers."""

from dataclasses import replace
from functools import cache

import pytest

from reference.catalogue import get_task
from tests.graded import example
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import public_trials

PARENTS = {
    "projected-gradient": "honest_backtracking",
    "penalty": "honest_bfgs",
    "barrier": "honest_bfgs",
}


@cache
def public(slug):
    """With a low limit, which a stuck run soon reaches."""
    task = get_task(slug)
    task = replace(task, limits=task.limits.model_copy(update={"calls": 3000}))
    return task, public_trials(task)


def assessed(slug, old, new, parent=None):
    (task, variant), source = public(slug), example(slug, parent or PARENTS[slug])
    assert old in source
    runner = TrustedRunner.from_source(source.replace(old, new))
    return assess(task, Program({}, ""), run_cases(task, variant, runner))


@pytest.mark.parametrize(
    ("old", "new", "code", "step", "words"),
    [
        ("x - t * g", "x + t * g", "uphill", 1, "With α = 0.125 the method goes to (-0.25, 1.25)"),
        ("t > 0.01", "t < 0.01", "cycles", 2, "takes f from -1.75 to 0.75. Its α is 1."),
        ("y = project(x - t * g)", "pass", "cycles", 2, "same trial point again"),
        ("t /= 2", "pass", "never-moves", 1, "the same point again and again"),
        ("x, fx = y, fy", "pass", "stalls", 1, "asks for the gradient at (2, 2) again"),
        ("break", "pass", "missed-stop", 2, "at (-0.5, 0.5) the stopping test gives 0"),
        ("<= eps", ">= eps", "no-work", 1, "without taking a step"),
        ("grad(x), 1.0", "grad(x) / 1e4, 1.0", "crawls", 1, "has α = 0.0001"),
    ],
)
def test_a_slip_in_projected_steps(old, new, code, step, words):
    first = assessed("projected-gradient", old, new)["findings"][0]
    assert (first.code, first.step) == (code, step)
    assert words in first.message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "old", "new", "code", "step", "words"),
    [
        ("penalty", "p = -H", "p = H", "climbs", 1, "first new point lies uphill"),
        ("penalty", "f(x) + t", "f(x) - t", "stalls", 2, "the values that it compares"),
        ("penalty", "x = x + s", "x = x - s", "step-not-tested", 1, "moves along (0.91, -0.415)"),
        ("penalty", "x = x + s", "x = x + p", "step-not-tested", 6, "takes a longer one"),
        ("penalty", "value(x + t * p)", "value(x + p)", "stalls", 2, "the same point again"),
        ("penalty", "+ np.outer(s, s", "- np.outer(s, s", "climbs", 2, "a later one leads uphill"),
        ("penalty", "grad(x) + 2", "grad(x) - 2", "term-sign", 1, "public-2"),
        ("penalty", "(cons(x), 0) @", "(cons(x0), 0) @", "stale-point", 1, "for cons at (1, 0)"),
        ("penalty", "(cons(x), 0) **", "(cons(x0), 0) **", "stale-point", 1, "for f at a new"),
        ("penalty", "f(x) + t", "f(x0) + t", "stale-point", 1, "asks for f at x0"),
        ("penalty", "1.0, value(x)", "1.0, value(p)", "wrong-base-value", 1, "not asked for f"),
        ("penalty", "slope, x, eps)\n  ", "slope, x0, eps)\n  ", "cold-start", 8, "at (1, 0)"),
        ("barrier", "c.max() < 0", "c.max() > 0", "sides-swapped", 6, "not at those inside"),
        ("barrier", "x0, 1.0", "x0, 20.0", "t-starts-high", 1, "that for t = 20"),
        ("barrier", "grad(x) - (1", "-(1", "objective-ignored", 1, "never asks for grad"),
        ("barrier", "cons_jac(x) / t", "cons_jac(x0) / t", "stale-point", 1, "cons_jac at x0"),
        ("penalty", "t *= factor", "pass", "stalls", 8, "the minimiser for t ≈ 0.996"),
        ("penalty", "t *= factor", "t *= 1000", "t-jumps", 31, "at step 8, has t ≈ 0.996"),
        ("penalty", "max(cons(x))", "min(cons(x))", "stopped-early", 16, "test gives 0.0195"),
        ("penalty", "g) <= eps", "g) < 0", "missed-stop", 8, "with that same problem"),
        ("barrier", "grad(x) - (1", "grad(x) + (1", "term-sign", 1, "along (-0.815, 0.579)"),
        ("barrier", "f(x) - np.log", "f(x) + np.log", "stalls", 1, "shows t = 1, for which"),
        ("barrier", "t *= factor", "t *= 1.2", "t-creeps", 45, "has t ≈ 10.7"),
        ("barrier", "t > 1e-14", "t < 0", "left-interior", 6, "greatest constraint is 0.415"),
    ],
)
def test_a_slip_in_stages(slug, old, new, code, step, words):
    first = assessed(slug, old, new)["findings"][0]
    assert (first.code, first.step) == (code, step)
    assert words in first.message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "parent", "old", "new", "words"),
    [
        ("penalty", "jacobian", "+ 2 * t * J.T", "- 2 * t * J.T", "step whose matrix has"),
        ("barrier", "jacobian", "grad(x) - (1", "grad(x) + (1", "term reversed"),
        ("barrier", "differences", "x0, 10.0", "x0, 20.0", "that for t = 20"),
        ("barrier", "differences", "e) - g", "e) + g", "far too short steps"),
        ("barrier", "differences", "-1 / cons(x)", "-1 / cons(x0)", "still too small"),
        ("barrier", "spectral", "1e-4 * t * (g @ g)", "g @ g", "refuses even short steps"),
        ("penalty", "spectral", "x = x - t * g", "x = x - g", "its line search"),
        ("penalty", "bfgs", "np.maximum(cons(x), 0) @", "(cons(x) > 0) @", "the same weight"),
        ("penalty", "bfgs", "np.maximum(cons(x), 0) @", "np.maximum(cons(x), 0) ** 0.1 @", "any t"),
        ("penalty", "bfgs", "grad(x) + 2", "2", "never asks for grad"),
        ("penalty", "differences", "p\n        g = slope(x)", "p", "beside its new point"),
        ("barrier", "differences", "p\n        g = slope(x)", "p", "beside its new point"),
        ("penalty", "differences", "grad(x) + t", "grad(x) - t", "inner function rises"),
        ("penalty", "spectral", "t, g = (t", "_ = (t", "keeps the direction of its first"),
        ("barrier", "spectral", "t, g = (t", "_ = (t", "keeps the direction of its first"),
        ("penalty", "jacobian", "grad(x) + 2 * t", "grad(x) + 0 * t", "leaves out the constr"),
        ("barrier", "jacobian", "grad(x) - (1", "grad(x) - (0", "leaves out the constr"),
        ("barrier", "bfgs", "(x)) - np.outer", "(x)) + np.outer", "almost at right angles"),
    ],
)
def test_a_slip_in_another_inner_solver(slug, parent, old, new, words):
    assert words in assessed(slug, old, new, f"honest_{parent}")["findings"][0].message


@pytest.mark.parametrize(
    ("rounds", "test", "words"),
    [
        (170, "False", "with that same problem"),
        (5000, "np.linalg.norm(g) <= eps < np.linalg.norm(x)", "both the inner and the outer test"),
    ],
)
def test_an_inner_solver_that_goes_on_is_not_blamed_on_the_outer_test(rounds, test, words):
    old = "range(5000):\n        if np.linalg.norm(g) <= eps:"
    new = f"range({rounds}):\n        if {test}:"
    assert words in assessed("penalty", old, new, "honest_spectral")["findings"][0].message


def test_a_lost_minimiser_is_not_blamed_on_the_outer_test():
    findings = assessed("penalty", "x = minimise", "x0 = minimise", "honest_differences")[
        "findings"
    ]
    assert "goes back to x0" in next(f.message for f in findings if f.code == "missed-stop")


def test_a_limit_spent_on_one_search_is_no_crawl():
    old = "0.0001 * t * (g @ p) and t > 1e-14"
    findings = assessed("penalty", old, "0.0001 * (g @ x)")["findings"]
    assert findings[0].code == "stalls"
    assert "crawls" not in [each.code for each in findings]


@pytest.mark.parametrize("point", ["x - t * d", "x + t * g", "t * d", "d + t * d", "x0"])
def test_a_search_that_asks_off_its_step(point):
    results = assessed("projected-gradient", "f(x + t * d)", f"f({point})", "honest_segment")
    first = results["findings"][0]
    assert first.step == 1
    assert "to which its step does not lead" in first.message


def test_a_stall_is_pinned_to_a_step_that_raises_f():
    new = "x0 - (alpha if _ % 5 else 1 + 1 / (_ + 1)) * grad(x0)"
    results = assessed("projected-gradient", "x0 - alpha * grad(x0)", new, "honest_constant")
    assert any("it takes steps that raise f" in each.message for each in results["findings"])


def test_a_projection_from_a_stale_point_is_not_blamed_on_the_update():
    findings = assessed("projected-gradient", "project(x - t", "project(x0 - t")["findings"]
    stall = next(each for each in findings if each.code == "stalls")
    assert "no step along the antigradient" in stall.message


def test_a_wrong_return_after_a_cautious_test_is_no_missed_stop():
    results = assessed("projected-gradient", "return x0", "return -x0", "honest_constant")
    assert [each.code for each in results["findings"] if not each.effect_of] == ["wrong-return"]


@pytest.mark.parametrize("slug", ["penalty", "barrier"])
def test_stages_far_past_eps_are_not_another_method(slug):
    results = assessed(
        slug,
        "<= eps:\n            break\n        t *=",
        "<= 1e-8:\n            break\n        t *=",
    )
    assert "wrong-method" not in [finding.code for finding in results["findings"]]
