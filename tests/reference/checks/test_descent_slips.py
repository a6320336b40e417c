"""Slips that still reach the minimiser, slips that imitate another, and honest code beside each."""

import pytest

from reference.catalogue import get_task
from tests.graded import codes, example, graded
from tests.reference.checks.test_descent_findings import loop

RESIDUAL = "np.linalg.norm(r) > eps"


def edited(slug, name, old, new):
    source = example(slug, name) if name else get_task(slug).reference_source()
    assert old in source
    return source.replace(old, new)


def first_of(slug, source):
    report = graded(slug, source)
    assert report.score < 95
    return report.findings[0]


@pytest.mark.parametrize(
    ("slug", "source"),
    [
        ("gradient-armijo", loop("gradient-armijo", before="g @ g <= eps**3")),
        ("heavy-ball", loop("heavy-ball", before="norm(g) <= eps / 200")),
        ("linear-cg", edited("linear-cg", "", RESIDUAL, "r @ r > eps**3")),
    ],
    ids=["cubed", "tight", "residual"],
)
def test_going_far_past_eps_is_waste(slug, source):
    first = first_of(slug, source)
    assert (first.code, first.criterion) == ("too-many-evaluations", "evaluations")
    assert "meet" in first.message


@pytest.mark.parametrize(
    ("slug", "source"),
    [
        ("gradient-armijo", loop("gradient-armijo", before="False", after="norm(g) <= eps / 10")),
        ("coordinate-descent", loop("coordinate-descent", before="norm(g) <= eps / 10")),
        ("gradient-constant", loop("gradient-constant", before="norm(g) <= eps / 10", most=999)),
        ("bfgs", loop("bfgs", before="max(norm(g), norm(x - old)) <= eps")),
        ("linear-cg", edited("linear-cg", "", RESIDUAL, RESIDUAL + " / 10")),
    ],
    ids=[
        "and a step more",
        "after a sweep",
        "at a degenerate minimum",
        "and a short step",
        "residual",
    ],
)
def test_a_margin_is_not(slug, source):
    assert graded(slug, source).score == 100


@pytest.mark.parametrize(
    ("slug", "name", "old", "new", "code"),
    [
        ("gradient-constant", "", "g / L", "0.4 * g / L", "step-too-short"),
        ("gradient-scaled", "", "3.0, 5e-3", "3.0, 0.5", "loose-search"),
        ("gradient-scaled", "", "3.0, 5e-3", "2.0, 5e-3", "loose-search"),
        ("coordinate-descent", "", "1.0, 1e-3", "0.5, 1e-3", "loose-search"),
        ("steepest-descent", "honest_parabolas", "range(40)", "range(1)", "loose-search"),
        ("nonlinear-cg", "honest_polak_ribiere_bisection", "0.0, 1.0", "0.0, 0.5", "loose-search"),
        ("nonlinear-cg", "honest_polak_ribiere_bisection", "[-v for v in g]", "list(g)", "uphill"),
        ("nonlinear-cg", "honest_plus_wolfe", "c2=0.1", "c2=0.2", "loose-search"),
        ("gradient-scaled", "honest_frozen_golden", "  fz = f(x + z", "  fz = f(z", "off-the-ray"),
        ("gradient-threshold", "honest_index_lists", "c=0.1", "c=0", "wrong-condition"),
        ("heavy-ball", "honest_column_velocity", "-2 / (L + mu)", "-1 / (L + mu)", "wrong-start"),
    ],
)
def test_a_slip_that_still_converges_is_found(slug, name, old, new, code):
    assert first_of(slug, edited(slug, name, old, new)).code == code


@pytest.mark.parametrize(
    ("slug", "name", "old", "new"),
    [
        ("steepest-descent", "honest_golden", "1e-6", "0.01"),
        ("steepest-descent", "honest_golden", "1e-6", "eps"),
        ("coordinate-descent", "honest_golden_coordinate", "1e-8", "eps / 50"),
        ("gradient-scaled", "", "5e-3", "0.03"),
    ],
)
def test_a_search_with_a_usual_tolerance_is_exact(slug, name, old, new):
    assert graded(slug, edited(slug, name, old, new)).score == 100


@pytest.mark.parametrize(
    ("slug", "step", "edit", "code"),
    [
        ("coordinate-descent", "y = x - 0.1 * g * np.eye(x.size)[0]", "", "skipped-coordinate"),
        ("gradient-constant", None, "grad(g if k else x)", "wrong-argument"),
        ("newton", None, "grad(x0)", "wrong-argument"),
        ("gradient-armijo", "y = min([x - g] * 9, key=f)", "", "repeated-trial"),
    ],
)
def test_a_slip_is_not_blamed_on_a_part_that_is_right(slug, step, edit, code):
    source = loop(slug, step, most=60).replace("g = grad(x)", f"g = {edit or 'grad(x)'}")
    assert first_of(slug, source).code == code


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("honest_changed_variables", "y = x0 / mu", "y = x0", "the first is not at x0"),
        ("honest_unit_step", "x0 -= g", "x0 -= np.sign(abs(g).max() - 0.1) * g", "backwards"),
    ],
)
def test_a_right_direction_is_not_blamed(name, old, new, words):
    source = edited("gradient-scaled", name, old, new)
    source = source.replace("    while np", "    k = 0\n    while (k := k + 1) < 20 and np")
    assert words in first_of("gradient-scaled", source).message


def test_a_point_that_is_only_passed_by_is_no_missed_stop():
    source = "def gradient_constant(grad, x0, eps, L):\n"
    source += "    for _ in range(150):\n        x0 = x0 - grad(x0) / L\n"
    source += "        x0 = x0 + 1 if np.linalg.norm(grad(x0)) <= eps else x0\n    return x0 + 1"
    assert "missed-stop" not in codes(graded("gradient-constant", source))


@pytest.mark.parametrize(
    ("test", "named"),
    [({"before": "norm(g) <= 8 * eps"}, False), ({"after": "norm(y - x) <= eps"}, True)],
)
def test_a_stopping_test_is_named_only_if_it_fits_the_runs(test, named):
    first = first_of("gradient-armijo", loop("gradient-armijo", **test))
    assert first.code == "stopped-early"
    assert ("as soon as" in first.message) is named
