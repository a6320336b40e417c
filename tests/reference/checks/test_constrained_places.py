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


def assessed(slug, old, new):
    (task, variant), source = public(slug), example(slug, PARENTS[slug])
    assert old in source
    runner = TrustedRunner.from_source(source.replace(old, new))
    return assess(task, Program({}, ""), run_cases(task, variant, runner))


@pytest.mark.parametrize(
    ("old", "new", "code", "step", "words"),
    [
        ("x - t * g", "x + t * g", "uphill", 1, "With α = 0.125 the method goes to (-0.25, 1.25)"),
        ("t > 0.01", "t < 0.01", "cycles", 2, "takes f from -1.75 to 0.75. Its α is 1."),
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


@pytest.mark.parametrize(
    ("slug", "old", "new", "code", "step", "words"),
    [
        ("penalty", "p = -H", "p = H", "climbs", 1, "P_t rises for every t"),
        ("penalty", "f(x) + t", "f(x) - t", "stalls", 2, "P_t falls for every t"),
        ("penalty", "x = x + s", "x = x - s", "step-not-tested", 1, "goes to (2.14, -0.52)"),
        ("penalty", "t *= factor", "pass", "stalls", 8, "the minimiser for t ≈ 0.996"),
        ("penalty", "t *= factor", "t *= 1000", "t-jumps", 31, "at step 8, has t ≈ 0.996"),
        ("penalty", "max(cons(x))", "min(cons(x))", "stopped-early", 16, "test gives 0.0195"),
        ("penalty", "g) <= eps", "g) < 0", "missed-stop", 8, "inner solver meets eps"),
        ("barrier", "grad(x) - (1", "grad(x) + (1", "term-sign", 1, "along (-0.815, 0.579)"),
        ("barrier", "f(x) - np.log", "f(x) + np.log", "stalls", 1, "only for t below 3.78"),
        ("barrier", "t *= factor", "t *= 1.2", "t-creeps", 45, "has t ≈ 10.7"),
        ("barrier", "t > 1e-14", "t < 0", "left-interior", 6, "greatest constraint is 0.415"),
    ],
)
def test_a_slip_in_stages(slug, old, new, code, step, words):
    first = assessed(slug, old, new)["findings"][0]
    assert (first.code, first.step) == (code, step)
    assert words in first.message


@pytest.mark.parametrize("slug", ["penalty", "barrier"])
def test_stages_far_past_eps_are_not_another_method(slug):
    results = assessed(
        slug,
        "<= eps:\n            break\n        t *=",
        "<= 1e-8:\n            break\n        t *=",
    )
    assert "wrong-method" not in [finding.code for finding in results["findings"]]
