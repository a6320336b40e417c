"""A wrong search for a step is told where it first leaves its rule, and with which numbers."""

import pytest

from reference.catalogue import get_task
from reference.catalogue.wolfe.rule import accepts
from tests.graded import codes, example, graded
from worker.running.variant import build_variant


def slipped(slug, old, new):
    source = get_task(slug).reference_source()
    assert old in source
    return graded(slug, source.replace(old, new))


# On public-1, φ(α) = 700α² − 100α.
@pytest.mark.parametrize(
    ("slug", "old", "new", "code", "step", "words"),
    [
        ("armijo", "value + c1", "value - c1", "slope-sign", 4, "-1.5625 is above"),
        ("armijo", "c1 * alpha * slope", "alpha * slope", "missed-stop", 6, "0.0625 passes"),
        ("armijo", "return alpha", "return alpha0", "wrong-return", 5, "returns 1."),
        ("armijo", "alpha = alpha0", "alpha = alpha0 * beta", "first-step-skipped", 1, "is 0.5"),
        ("armijo", "alpha *= beta", "alpha *= beta**2", "departs", 2, "0.25 times the last"),
        ("armijo", "alpha *= beta", "pass", "stalls", 1, "φ(α) = 600"),
        ("armijo", "x + alpha * d", "x - alpha * d", "off-the-ray", 1, "α = -1"),
        ("armijo", "x + alpha * d", "x", "never-moves", 1, "at (0, 0)"),
        ("goldstein", "long = alpha", "short = alpha", "wrong-way", 2, "next trial is 2."),
        ("goldstein", "trial > value", "trial < value", "test-reversed", 1, "φ(α) = 600"),
        ("wolfe", "return alpha", "return long", "wrong-return", 4, "returns 0.25"),
    ],
)
def test_the_first_departure_has_its_step_and_numbers(slug, old, new, code, step, words):
    first = slipped(slug, old, new).findings[0]
    assert (first.code, first.case, first.step) == (code, "public-1", step)
    assert words in first.message


def test_the_rows_hold_the_bracket_that_the_students_own_trials_give():
    first = slipped("goldstein", "(short + long) / 2", "short + 1.5 * long").findings[0]
    rows = [(row.own, row.method) for row in first.departure.rows]
    assert rows == [((1,), (0, None)), ((1.5,), (0, 1))]


def test_a_step_that_grows_by_adding_crawls():
    first = slipped("wolfe", "2 * alpha if", "alpha + 0.01 if").findings[0]
    assert (first.code, first.case, first.step) == ("crawls", "public-2", 2)


def test_a_cap_on_the_trials_is_not_blamed_on_the_test():
    source = example("armijo", "honest_powers_lists").replace("max_iter=100", "max_iter=4")
    first = graded("armijo", source).findings[0]
    assert (first.code, first.step) == ("stopped-early", 4)
    assert "gives up after 4 trials" in first.message


@pytest.mark.parametrize("slug", ["armijo", "goldstein", "wolfe"])
def test_known_answers_with_one_trial_each_are_no_search(slug):
    task = get_task(slug)
    known = {
        (*each.case.problem.x.tolist(), *each.case.problem.d.tolist()): float(each.answer)
        for each in build_variant(task, 0)
    }
    source = f"""
        def {task.function}(f, grad, x, d, *rest):
            step = {known}[*x.tolist(), *d.tolist()]
            f(x), grad(x), f(x + step * d), {"grad(x + step * d)" if slug == "wolfe" else 0}
            return step
    """
    report = graded(slug, source)
    assert (report.score, codes(report)) == (50, ["wrong-method"])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("first", [1.0, 1.2, 1.45, 1.7])
def test_halving_and_doubling_miss_wolfes_steps_in_every_variant(seed, first):
    walls = [
        each.case for each in build_variant(get_task("wolfe"), seed) if each.case.kind == "wall"
    ]
    met = [any(accepts(case, first * 2.0**k) for k in range(-8, 8)) for case in walls]
    assert met.count(False) >= 2
