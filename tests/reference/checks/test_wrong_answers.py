"""A wrong answer is shown beside the right one, with what its numbers say of the cause."""

import pytest

from reference.catalogue import get_task
from reference.checks.answers.course import diagnose
from reference.examples import Role, examples_of
from tests.graded import codes, example, graded
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant

FD, COVARIANCE = "finite-differences", "fit-covariance"


def slipped(slug, *edits):
    source = get_task(slug).reference_source()
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    return graded(slug, source)


@pytest.mark.parametrize(
    ("slug", "old", "new", "code", "words"),
    [
        (
            FD,
            "(ahead - behind)",
            "(behind - ahead)",
            "wrong-sign",
            "is -10, and the right one is 10",
        ),
        (FD, "[j]) / 2", "[j])", "wrong-factor", "off the diagonal are wrong. The entries are 2 "),
        (FD, "range(i)", "range(0)", "zero-entries", "entry (1, 2) of your answer is 0"),
        (FD, " = hessian[j, i]", "", "zero-entries", "above the diagonal"),
        (FD, "ahead - 2 * centre", "ahead - centre", "terms-left", "value of f at x"),
        (FD, "f(x - both)", "f(x + both)", "terms-left", "first derivatives"),
        (FD, "- bends[j]", "+ bends[j]", "terms-left", "second derivatives"),
        (FD, "f(x - both)", "f(-both)", "far-from-x", "away from x"),
        (FD, "STEP = 1e-4", "STEP = 1e-2", "step-too-long", "Your step is 0.01."),
        (FD, "STEP = 1e-4", "STEP = 1e-8", "step-too-short", "Your step is 1e-08."),
        (COVARIANCE, "r.size - x", "r.size + x", "degrees-of-freedom", "the divisor 6"),
        (COVARIANCE, "r @ r", "r**2 @ r**2", "wrong-variance", "2.7 over n − m = 2 is 1.35"),
        (COVARIANCE, "np.linalg.inv(", "(", "not-inverted", "the right one is 0.945"),
        (COVARIANCE, "residual(x)", "residual(x + 1)", "wrong-point", "at (2.1, 2.1)"),
        ("stationary-point", "greatest < -ZERO", "False", "inaccurate", 'one is "maximum"'),
        ("kkt-check", "min() >= -ZERO", "min() <= -ZERO", "inaccurate", "λ = (20, 40)"),
        ("convergence-rate", "0.94, 0.1,", "0.7, 0.1,", "inaccurate", "root test gives 0.707"),
    ],
)
def test_the_first_finding_names_what_the_numbers_show(slug, old, new, code, words):
    first = slipped(slug, (old, new)).findings[0]
    assert (first.code, first.case[:6]) == (code, "public")
    assert words in first.message


def test_each_function_of_a_task_has_its_own_mistake():
    edits = ("np.maximum(a, 0)", "np.abs(a)"), ("np.repeat(means, sizes)", "np.sort(a)")
    assert {"reflected", "not-pooled"} <= set(codes(slipped("projections", *edits)))


def test_a_step_in_proportion_to_x_is_found_in_the_calls_of_a_run_that_gave_nan():
    source = example(FD, "honest_nested").replace("(1 + abs(x))", "abs(x)")
    task = get_task(FD)
    trials = run_cases(task, build_variant(task, 0), TrustedRunner.from_source(source))
    (note,) = diagnose(trials).notes
    assert (note.code, note.place.trial.case.name) == ("zero-step", "public-1")


@pytest.mark.parametrize(
    "slug", ["nnls", "projections", "stationary-point", "kkt-check", "convergence-rate"]
)
def test_every_wrong_example_is_shown_a_public_case(slug):
    for each in examples_of(get_task(slug)):
        if each.role is Role.WRONG:
            assert graded(slug, each.source).findings[0].case.startswith("public"), each.name
