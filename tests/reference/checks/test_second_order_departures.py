"""Where a second-order run first leaves its method, and with which numbers."""

from dataclasses import replace

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.catalogue.newton_damped.task import BARELY_UPHILL, HYPERBOLIC
from tests.graded import example
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import public_trials

# Task, example, the slip in it, the first finding, its step, and a part of its message.
SLIPS = [
    ("newton", "honest_solve", "x + p", "x + 2 * p", "not-full-step", 1, "goes to (-2, 2)"),
    ("newton", "honest_solve", "hess(x)", "hess(x0)", "wrong-method", 2, "hess at x0 every time"),
    ("newton", "honest_solve", "-g)", "-grad(x0))", "wrong-method", 2, "gradient of an earlier"),
    ("newton", "honest_solve", "break", "pass", "too-many-evaluations", 1, "at (-1, 1)"),
    ("newton-damped", "honest_armijo", "fx + c", "fx - c", "uphill-accepted", 1, "(1.1222, 0.4)"),
    ("newton-damped", "honest_armijo", "t /= 2", "pass", "step-not-shortened", 1, "up to 30.456"),
    (
        "newton-damped",
        "honest_armijo",
        "c=1e-4",
        "c=0.6",
        "good-step-refused",
        1,
        "1050 down to -5",
    ),
    ("newton-frozen", "honest_inverse", "k % s", "k % (s + 1)", "wrong-period", 5, "with s = 4"),
    (
        "newton-frozen",
        "honest_cholesky_rounds",
        "g = grad(x)\n",
        "pass\n",
        "wrong-method",
        2,
        "comes to (-2, 2)",
    ),
    (
        "gauss-newton",
        "honest_normal_equations",
        "J, g)",
        "J + 1e-4 * np.eye(len(g)), g)",
        "wrong-method",
        1,
        "λ = 0.0001",
    ),
    (
        "levenberg-marquardt",
        "honest_identity",
        "J + lam",
        "J - lam",
        "wrong-method",
        1,
        "λ = -0.01",
    ),
    (
        "levenberg-marquardt",
        "honest_identity",
        "lam / 10",
        "lam",
        "damping-not-lowered",
        3,
        "λ = 1.",
    ),
    ("levenberg-marquardt", "honest_identity", "jac(y)", "J", "wrong-method", 2, "from (0.5, 0)"),
    (
        "levenberg-marquardt",
        "honest_identity",
        "lam *= 10",
        "pass",
        "damping-not-raised",
        1,
        "(0.9901, 0)",
    ),
    (
        "trust-region",
        "honest_dogleg",
        "fx = x + p",
        "fx = x - p",
        "untried-point",
        1,
        "at (10.943, 5.3328)",
    ),
    (
        "trust-region",
        "honest_dogleg",
        "rho > 0.1",
        "rho < 0.1",
        "good-step-refused",
        1,
        "from 1050 down",
    ),
    (
        "trust-region",
        "honest_dogleg",
        "radius *= 2",
        "pass",
        "radius-not-grown",
        2,
        "next one is 1 long",
    ),
    ("trust-region", "honest_dogleg", "u = -(g", "u = (g", "departs", 1, "(0.15022, -0.007312)"),
]


def findings(slug, source):
    """On the public cases, and with few calls for a run that never ends."""
    task = get_task(slug)
    cases = public_trials(task)
    task = replace(task, limits=task.limits.model_copy(update={"calls": 420}))
    with np.errstate(all="ignore"):
        trials = run_cases(task, cases, TrustedRunner.from_source(source))
    return assess(task, Program({}, ""), trials)["findings"]


@pytest.mark.parametrize("slip", SLIPS, ids=lambda slip: f"{slip[0]}: {slip[3].strip()}")
def test_a_slip_is_pinned_to_its_step(slip):
    slug, name, right, wrong, code, step, words = slip
    source = example(slug, name)
    assert right in source
    first = next(f for f in findings(slug, source.replace(right, wrong)) if f.code != "no-work")
    assert (first.code, first.step) == (code, step), first.message
    assert words in first.message


def test_the_full_step_of_the_last_public_case_barely_raises_f():
    x = np.array(BARELY_UPHILL)
    g = HYPERBOLIC.grad(x)
    p = np.linalg.solve(HYPERBOLIC.hess(x), -g)
    assert 1e-6 < (HYPERBOLIC.f(x + p) - HYPERBOLIC.f(x)) / -(g @ p) < 1e-5
