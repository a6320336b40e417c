from dataclasses import replace

import pytest

from reference.catalogue import get_task
from tests.graded import codes, example, graded
from worker.marking.scoring import mark
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant

POLAK_RIBIERE = "max(float(g @ (g - old) / (old @ old)), 0.0)"
NEW_MATRIX = "h = update(h, s, g - previous)"


def edited(slug, old, new):
    source = get_task(slug).reference_source()
    assert old in source
    return source.replace(old, new)


@pytest.mark.parametrize(
    ("slug", "old", "new"),
    [
        (
            "bfgs",
            "    while np.linalg.norm(g)",
            "    h /= np.linalg.norm(g)\n    while np.linalg.norm(g)",
        ),
        ("bfgs", NEW_MATRIX, f"if s @ (g - previous) > 1e-10: {NEW_MATRIX}"),
        ("dfp", "s = s / 2", "s = s * 0.8"),
        ("sr1", "s = -s", "s = -g"),
        ("sr1", "s = -s", "s, h = -g, np.eye(x.size)"),
        ("linear-cg", "squared / (p @ product)", "(r @ p) / (p @ product)"),
    ],
)
def test_honest_variants_get_full_marks(slug, old, new):
    assert graded(slug, edited(slug, old, new)).score == 100


def test_with_exact_searches_another_update_is_accepted():
    source = example("bfgs", "honest_bracket_golden") + "\nsr1 = bfgs\n"
    assert graded("sr1", source).score == 100


@pytest.mark.parametrize(
    ("slug", "old", "new"),
    [
        ("bfgs", NEW_MATRIX, "h = update(np.eye(x.size), s, g - previous)"),
        ("sr1", "eps, sr1_update)", "eps, dfp_update)"),
        ("dfp", "eps, dfp_update)", "eps, sr1_update)"),
        ("nonlinear-cg", POLAK_RIBIERE, "0.25"),
    ],
)
def test_neighbouring_methods_are_capped(slug, old, new):
    report = graded(slug, edited(slug, old, new))
    assert report.score <= 50
    assert "wrong-method" in codes(report)


@pytest.mark.parametrize(
    ("beta", "form"), [(POLAK_RIBIERE, "polak-ribiere"), ("g @ g / (old @ old)", "fletcher-reeves")]
)
def test_an_assignment_can_ask_for_one_coefficient(beta, form):
    task = get_task("nonlinear-cg")
    runner = TrustedRunner.from_source(edited(task.slug, POLAK_RIBIERE, beta))
    trials = run_cases(task, build_variant(task, 0), runner)
    for refused in task.forms:
        score = mark(replace(task, refused_forms=frozenset({refused})), trials).score
        assert score == (50 if refused == form else 100)


@pytest.mark.parametrize(
    ("slug", "oracle", "start"),
    [
        ("conjugate-directions", "grad", "x0"),
        ("linear-cg", "matvec", "x0"),
        ("lanczos", "matvec", "v0"),
        ("nonlinear-cg", "grad", "x0"),
        ("sr1", "grad", "x0"),
    ],
)
@pytest.mark.parametrize("factors", ["[]", "[1]", "[0, 1, 1]", "[1, 2, 1e200, np.inf, np.nan]"])
def test_senseless_calls_earn_nothing(slug, oracle, start, factors):
    task = get_task(slug)
    source = f"""
        def {task.function}({", ".join(task.signatures[0].parameters)}):
            for i, factor in enumerate({factors}):
                {oracle}(factor * np.roll({start}, i))
            return {start}
    """
    assert graded(slug, source).score == 0
