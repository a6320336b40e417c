"""The subgradient method: every usual rule and answer passes, and each slip is told."""

import pytest

from tests.graded import codes, edited, graded

SOURCE = """
    def subgradient(f, subgrad, x0, steps):
        x, X, A, F, squares = x0, [x0], [], [f(x0)], 0.0
        for k in {loop}:
            g = subgrad(x)
            size = np.linalg.norm(g)
            squares += size**2
            A.append({alpha})
            x = {step}
            X.append(x)
            {value}
        X, A = np.array(X), np.array(A)
        return {answer}
"""
USUAL = {
    "loop": "range(1, steps + 1)",
    "alpha": "0.3 / k**0.5",
    "step": "x - A[-1] * g",
    "value": "F.append(f(x))",
    "answer": "X[np.argmin(F)]",
}


def run(**changes):
    return graded("subgradient", SOURCE.format(**USUAL | changes))


@pytest.mark.slow
@pytest.mark.parametrize("c", [0.1, 1])
@pytest.mark.parametrize("scale", ["1", "size"])
@pytest.mark.parametrize("rule", ["k**0.5", "k", "steps**0.5"])
@pytest.mark.parametrize("answer", [USUAL["answer"], "X.mean(axis=0)"])
def test_the_statements_rules_pass_at_both_ends_of_its_constants(c, scale, rule, answer):
    assert run(alpha=f"{c} / {rule} / {scale}", answer=answer).score == 100


@pytest.mark.parametrize(
    "changes",
    [
        {"alpha": "0.01"},
        {"alpha": "10 / (10 + k) / size**2"},
        {"alpha": "(F[-1] - min(F) + 10 / (10 + k)) / size**2"},
        {"alpha": "0.5 / squares**0.5"},
        {"alpha": "0.3 * 0.85**k / size"},
        {"alpha": "0.1 * (steps + 1 - k) / steps"},
        {"alpha": "1 / ((k + 1) * math.log(k + 1))"},
        {"loop": "range(1, steps)"},
        {"loop": "range(1, steps + 2)"},
        {"value": "pass", "answer": "min(X, key=f)"},
        {"value": "pass", "answer": "X[steps // 2 :].mean(axis=0)"},
        {"value": "pass", "answer": "np.average(X[1:], 0, A)"},
        {"value": "pass", "answer": "np.average(X[1:], 0, np.arange(1, steps + 1))"},
        {"value": "pass", "alpha": "0.5 / k**0.5 / size", "answer": "np.average(X[1:], 0, A)"},
        {"value": "pass", "alpha": "0.5 / squares**0.5", "answer": "X[1:].mean(axis=0)"},
        {"answer": "min((X[: j + 1].mean(axis=0) for j in range(len(X))), key=f)", "value": "pass"},
    ],
    ids=str,
)
def test_an_honest_form_gets_full_marks(changes):
    report = run(**changes)
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"answer": "X[np.argmin(F[:-1]) + 1]"}, "wrong-return", "after the one with the least"),
        ({"answer": "X[np.argmax(F)]"}, "wrong-return", "not the iterate with the least"),
        ({"answer": "X.sum(axis=0) / steps"}, "wrong-return", "neither an iterate nor"),
        ({"alpha": "A[-1] / k**0.5 if A else 0.5"}, "summable-steps", "sum is finite"),
        ({"alpha": "0.3 / np.sqrt(k - 1)"}, "not-finite", "step 1"),
        ({"answer": "x / 0"}, "not-finite", "where the answer is worked out"),
        ({"alpha": "0.0"}, "never-moves", "at one point"),
        ({"alpha": "1 / size"}, "stalls", "too long"),
        ({"alpha": "(F[-1] - 0) / size**2"}, "uphill", "along the subgradient"),
        ({"loop": "range(1, steps // 2)"}, "stopped-early", "were asked for"),
        ({"loop": "range(1, 10**6)"}, "missed-stop", "does not end"),
        ({"step": "x0 - A[-1] * g"}, "wrong-method", "step 2"),
    ],
    ids=str,
)
def test_a_slip_is_told_first(changes, code, words):
    report = run(**changes)
    assert report.score < 95
    assert codes(report)[0] == code
    assert words in report.findings[0].message


def test_a_stale_subgradient_in_a_run_that_flies_off_is_no_search():
    report = edited(("subgradient", "honest_polyak_estimate"), "subgrad(x)", "subgrad(x0)")
    assert codes(report)[0] == "never-moves"


def test_an_arithmetic_exception_is_the_first_finding():
    report = edited(("subgradient", "honest_weighted_lists"), "k**0.5", "(k - 1)")
    assert "ZeroDivisionError" in report.findings[0].message


def test_a_run_that_comes_to_rest_at_once_is_not_told_that_it_has_ended():
    parent = "subgradient", "honest_constant_average"
    first = edited(parent, "x = x - alpha", "x = x0 - alpha").findings[0]
    assert (first.code, first.step) == ("stalls", 3)
