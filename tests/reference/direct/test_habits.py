"""Faults that only the runs together show, and slips behind a run that is accurate and endless."""

import pytest

from tests.graded import codes, edited, graded

SLOW = pytest.mark.slow
BRENT, MIDDLE = ("brent", "honest_fraction"), ("brent", "honest_from_the_middle")
SECANT, OWN_START = ("secant", None), ("secant", "honest_own_start")
SIMPLEX, ARRAYS = ("nelder-mead", None), ("nelder-mead", "honest_arrays")
OWN_STEPS, LINES = ("hooke-jeeves", "honest_own_steps"), ("hooke-jeeves", "honest_line_searches")
SIGNS = ("hooke-jeeves", "honest_remembered_signs")


@pytest.mark.parametrize(
    ("parent", "old", "new", "words"),
    [
        (BRENT, "a + k * (b - a)", "a + k * b", "starts from a point outside"),
        (BRENT, "v in (x, w)", "v == x", "first three points give a vertex"),
        (BRENT, "v in (x, w)", "v == w", "first three points give a vertex"),
        (MIDDLE, "v in (x, w)", "v == x", "first three points give a vertex"),
        (SECANT, "u = q - df_q", "u = b - df_q", "differ between the two sides"),
        (OWN_START, "break", "pass", "until df is zero but for rounding"),
        (("secant", "honest_chords"), "abs(dx)", "abs(da)", "long after it has reached eps"),
        (SIMPLEX, "return best", "return worst", "a vertex that is not the best"),
        (SIMPLEX, "< f_second:", "< f_worst:", "beats only the worst vertex"),
        (ARRAYS, "centre - 0.5 * away", "centre - away", "beats no vertex"),
        (OWN_STEPS, "steps.max()", "steps.min()", "the step of one axis"),
        (SIGNS, "range(2)", "range(3)", "makes the first one again"),
    ],
)
def test_a_habit_costs_six_points_and_is_the_first_finding(parent, old, new, words):
    report = edited(parent, old, new)
    assert 90 <= report.score <= 94
    assert words in report.findings[0].message


@pytest.mark.parametrize(
    ("parent", "old", "new"),
    [
        (BRENT, "a + k * (b - a)", "a"),
        (BRENT, "abs(q * e / 2)", "abs(q * d / 2)"),
        (OWN_START, "<= eps:", "<= eps / 100:"),
        (OWN_START, "    return xs[-1]", "    df(xs[-1])\n    return xs[-1]"),
        (("secant", "honest_chords"), "<= eps:", "<= eps / 100:"),
        (SIMPLEX, "if f_reflected < f_worst else", "if f_reflected < f(worst) else"),
        pytest.param(OWN_STEPS, "steps.max()", "np.linalg.norm(steps)", marks=SLOW),
    ],
)
def test_a_right_form_that_looks_like_a_habit_is_not_charged_with_it(parent, old, new):
    report = edited(parent, old, new)
    assert report.criteria["method"].score == 1
    assert not any(
        "rounding" in each.message or "again" in each.message for each in report.findings
    )


@pytest.mark.parametrize(
    ("parent", "old", "new", "words"),
    [
        (SECANT, "p, df_p, q, df_q = q,", "p, df_p, u, df_q = q,", "halve the interval"),
        (SECANT, "u = q - df_q", "u = a - df_q", "midpoint"),
        (("secant", "honest_dekker"), "x = best[0] + math", "x = math", "neither to the zero"),
        pytest.param(ARRAYS, "0.5 * (points[1:]", "(points[1:]", "does not shrink", marks=SLOW),
        pytest.param(
            LINES, "right * d)\n    while", "high * d)\n    while", "not the best", marks=SLOW
        ),
    ],
)
def test_a_wrong_step_is_not_put_down_to_the_stop_or_the_next_move(parent, old, new, words):
    report = edited(parent, old, new)
    assert words in report.findings[0].message
    assert codes(report)[0] != "missed-stop"


@SLOW
def test_own_steps_that_stall_in_a_valley_lose_no_accuracy():
    assert edited(OWN_STEPS, "2 * length", "length").criteria["accuracy"].score == 1


@pytest.mark.parametrize("rule", ["k % 2", "b - a > width / 2"])
def test_halving_by_a_rule_that_knows_no_side_is_a_safeguard(rule):
    source = f"""
        def secant(df, a, b, eps):
            p, q, df_p, df_q, width = a, b, df(a), df(b), math.inf
            for k in range(99):
                u = q - df_q * (q - p) / (df_q - df_p)
                if not a < u < b or {rule}:
                    u = (a + b) / 2
                p, df_p, q, df_q, width = q, df_q, u, df(u), b - a
                if abs(df_q) <= eps:
                    return u
                a, b = (u, b) if df_q < 0 else (a, u)
    """
    assert graded("secant", source).score == 100


@SLOW
@pytest.mark.parametrize("seed", range(3))
def test_a_wrong_contraction_is_a_slip_on_every_seed(seed):
    report = edited(SIMPLEX, "else worst)) / 2", "else worst)) / 3", seed)
    assert codes(report)[0] == "departs"


def test_powells_method_has_points_on_lines_but_no_reflections():
    source = """
        from scipy.optimize import minimize
        def nelder_mead(f, x0, eps):
            return minimize(f, x0, method="Powell").x
    """
    assert graded("nelder-mead", source).score <= 50


@SLOW
def test_a_least_step_of_eps_passes_a_test_against_eps_on_the_hidden_cases():
    report = edited(("brent", None), "max(abs(last), eps / 2)", "max(abs(last), eps)")
    assert not any(name.startswith("hidden") for each in report.findings for name in each.cases)


def test_repeated_points_are_told_before_the_arithmetic_that_they_break():
    first = edited(("brent", "honest_sorted_points"), "u = x + step", "u = x").findings[0]
    assert first.message.startswith("Your last calls repeat points")
