"""The steps and numbers that findings on the stochastic tasks show."""

from itertools import product

import numpy as np
import pytest

from reference.checks.stochastic import chance
from reference.evidence.stochastic.decisions import PHASES, OffsetLaw, Walk, log_likelihoods
from reference.problems.terraces import HEIGHTS, Terraces
from tests.graded import example, graded

PLACES = [
    ("sgd", "wrong_decaying_step", "wrong-step", 2, "Your step is 0.98039 times the method's."),
    ("sgd", "wrong_one_batch", "stale-batches", 2, "is that of step 1."),
    ("sgd", "wrong_single_term", "batch-size", 1, "the size of your batch is 1"),
    ("adam", "wrong_one_step_short", "stopped-early", 49, "steps is 50"),
    ("random-descent", "wrong_comparison_reversed", "comparison-reversed", 1, "f is 0 at the"),
    ("metropolis", "wrong_no_copy", "broken-chain", 1, "The state before it is (0.5, -0.5)"),
    ("metropolis", "wrong_exponent_sign", "always-accepts", None, "and it was accepted."),
    ("annealing", "wrong_slow_cooling", "never-cools", None, "it was most likely accepted."),
]


@pytest.mark.parametrize(("slug", "name", "code", "step", "words"), PLACES)
def test_the_first_finding_shows_a_public_step(slug, name, code, step, words):
    finding = graded(slug, example(slug, name)).findings[0]
    assert finding.code == code
    assert finding.case.startswith("public")
    assert finding.step == step if step else finding.step
    assert words in finding.message


@pytest.mark.parametrize(
    ("loop", "point", "code", "step"),
    [
        ("range(10**6)", "x - 0.001 * g", "missed-stop", 51),
        ("range(steps)", "x * np.nan if k == 6 else x - g / 100", "diverges", 1),
        ("range(steps)", "x", "never-moves", 1),
        ("range(3)", "x - g / 100", "stopped-early", 3),
    ],
)
def test_a_failed_run_has_its_course(loop, point, code, step):
    source = f"""
    def adam(grad, x, alpha, beta1, beta2, steps):
        for k in {loop}:
            g = grad(x)
            x = {point}
        return x
    """
    findings = graded("adam", source).findings
    assert (code, step) in [(finding.code, finding.step) for finding in findings]


def test_a_run_that_is_right_until_it_is_lost_is_placed_at_that_step():
    source = """
    def adam(grad, x, alpha, beta1, beta2, steps):
        m = v = 0
        for k in range(1, steps + 1):
            g = grad(x)
            m, v = beta1 * m + (1 - beta1) * g, beta2 * v + (1 - beta2) * g**2
            x = x - alpha * m / (1 - beta1**k) / (np.sqrt(v / (1 - beta2**k)) + 1e-8)
            x = x * np.nan if k == 7 else x
        return x
    """
    first = graded("adam", source).findings[0]
    assert (first.code, first.step) == ("diverges", 7)


def test_the_forward_algorithm_sums_over_every_history():
    rng = np.random.default_rng(0)
    walk = Walk(rng.normal(size=(5, 2)), np.array([0, 3, 1, 4, 0]), np.zeros(5))
    law = OffsetLaw(np.zeros(1), np.ones(1), (2, 1.414, 2.507))
    rules = rng.random((PHASES, len(HEIGHTS), len(HEIGHTS), 1)).astype(np.float32)
    total = 0.0
    for moves in product((False, True), repeat=3):
        state, weight = 0, 1.0
        for k, moved in enumerate(moves, start=1):
            due = float(rules[0, walk.levels[state], walk.levels[k], 0])
            state = k if moved else state
            density = law.density(walk.points[[k + 1]] - walk.points[state], np.zeros(1))[0]
            weight *= (due if moved else 1 - due) * density
        total += weight
    assert log_likelihoods([walk], law, rules) == pytest.approx([np.log(total)], abs=1e-4)


def test_neighbouring_tiles_have_independent_heights():
    heights = np.array([Terraces(7, 0.0).f(np.array([k * 1e-4, 0.0])) for k in range(4000)])
    floor = heights == 0
    assert set(heights) == set(HEIGHTS)
    assert floor.mean() == pytest.approx(0.375, abs=0.03)
    assert floor[1:][floor[:-1]].mean() == pytest.approx(0.375, abs=0.05)


def test_the_tests_of_fit_keep_to_their_false_alarm_rate(monkeypatch):
    monkeypatch.setattr(chance, "FALSE_ALARM", 0.05)
    draws = np.random.default_rng(0).random((300, 400))
    assert np.mean([chance.not_uniform(each) for each in draws]) <= 0.07
    assert np.mean([chance.not_uniform(each**1.4) for each in draws]) > 0.9
    assert np.mean([chance.drifts(2 * each - 1) > 1 for each in draws]) <= 0.05
    assert np.mean([chance.drifts(2 * each - 0.85) > 1 for each in draws]) > 0.9
