"""ISTA and FISTA: the books' recurrences pass, and each slip is told."""

import pytest

from tests.graded import codes, edited, graded

SOURCE = """
    def {name}(grad, prox, x0, steps, L):
        a, t, j = {alpha}, {t}, 0
        x = y = {start}
        for k in {loop}:
            g = grad(y)
            new = prox({forward}, {second})
            j, s = j + 1, (1 + math.sqrt(1 + 4 * t * t)) / 2
            beta, turns = {beta}, (y - new) @ (new - x) > 0
            {extra}
            x, y, t = new, new + beta * (new - x), s
        return {answer}
"""
USUAL = {
    "alpha": "1 / L",
    "t": "1",
    "start": "x0",
    "loop": "range(steps)",
    "forward": "y - a * g",
    "second": "a",
    "beta": "(t - 1) / s",
    "extra": "pass",
    "answer": "x",
}
ISTA = {"name": "proximal_gradient", "beta": "0"}


def run(**changes):
    parts = USUAL | {"name": "fista"} | changes
    return graded(parts["name"].replace("_", "-"), SOURCE.format(**parts))


@pytest.mark.parametrize(
    "changes",
    [
        {"beta": "k / (k + 3)"},
        {"beta": "j / (j + 3)"},
        {"beta": "(k - 1) / (k + 2)"},
        {"beta": "(j - 1) / (j + 50)"},
        {"beta": "max(k - 1, 0) / (k + 2)"},
        {"t": "0"},
        {"t": "(1 + 5**0.5) / 2"},
        {"alpha": "0.1 / L"},
        {"alpha": "1 / (L + 1e-12)", "second": "1 / L"},
        {"start": "prox(x0, 1 / L)"},
        {"loop": "range(steps + 1)"},
        {"extra": "if turns: s = 1"},
        {"extra": "if turns: beta = 0"},
        {"extra": "if turns: beta, s, new = 0, 1, x"},
        {"extra": "if turns: beta, s, new = 0, 1, prox(x - a * grad(x), a)"},
        {"extra": "if turns: j = beta = 0", "beta": "j / (j + 3)"},
        {"extra": "if j % 10 == 0: beta, s = 0, 1"},
        {"extra": "if np.linalg.norm(new - y) < 1e-4: return new"},
        {"extra": "if np.linalg.norm(new - x) < 1e-3: break"},
        ISTA | {"alpha": "0.1 / L"},
        ISTA | {"alpha": "1.99 / L"},
        ISTA | {"extra": "if np.linalg.norm(new - x) < 1e-3: break"},
    ],
    ids=str,
)
def test_an_honest_form_gets_full_marks(changes):
    report = run(**changes)
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"beta": "(t - 1) / t"}, "wrong-momentum", "β = 0.38197"),
        ({"beta": "(s - 1) / s"}, "wrong-momentum", "step 2"),
        ({"beta": "k / (k + 1)"}, "wrong-momentum", "step 3"),
        ({"beta": "-(t - 1) / s"}, "wrong-momentum", "step 3"),
        ({"extra": "if not turns: beta, s = 0, 1"}, "wrong-method", "no momentum"),
        ({"extra": "if j % 3 == 0: beta, s = 0, 1"}, "wrong-method", "no restart is due"),
        ({"alpha": "1.3 / L"}, "wrong-step", "between 0.1/L and 1/L"),
        ({"second": "t"}, "wrong-threshold", "t = 1."),
        ({"forward": "y + a * g"}, "uphill", "step 1"),
        ({"start": "0 * x0"}, "start-not-evaluated", "(0, 0)"),
        ({"loop": "range(steps // 2)"}, "stopped-early", "were asked for"),
        ({"loop": "range(steps - 2)"}, "stopped-early", "18 steps where 20"),
        ({"forward": "y - g"}, "wrong-step", "α = 1."),
        (ISTA | {"loop": "range(2)"}, "too-few-steps", "too few"),
        ({"extra": "prox(new - a * grad(new), a)"}, "extra-calls", "Calls allowed in a step: 1"),
        (ISTA | {"alpha": "2 / L"}, "wrong-step", "below 2/L"),
        (ISTA | {"extra": "a *= 0.99"}, "wrong-step", "changes during the run"),
        (ISTA | {"extra": "new = x"}, "wrong-method", "from the same point"),
        (ISTA | {"extra": "new = y - a * g"}, "wrong-method", "argument of prox"),
        (ISTA | {"answer": "x - a * grad(x)"}, "wrong-return", "no prox after it"),
    ],
    ids=str,
)
def test_a_slip_is_told_first(changes, code, words):
    report = run(**changes)
    assert report.score < 95
    assert codes(report)[0] == code
    assert words in report.findings[0].message


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("honest_gradient_restart", "y, t = new.copy(), 1.0", "pass", "nor a restart"),
        ("honest_gradient_restart", "0.25 + t", "0.25 - t", "ValueError"),
        ("honest_similar_triangles", "z = prox", "x0 = prox", "from the same point"),
        ("honest_similar_triangles", "grad(y)", "grad(z)", "do not follow that form"),
        ("honest_similar_triangles", "1 / (theta * L)", "1", "α = 1. L is 18"),
        ("honest_similar_triangles", "1 / (theta * L)", "1 / L", "α/θ grows"),
        ("honest_similar_triangles", "y = (1 - theta)", "y = (2 - theta)", "not begin at x0"),
    ],
)
def test_a_slip_in_another_form_is_told_first(name, old, new, words):
    report = edited(("fista", name), old, new)
    assert report.score < 95
    assert words in report.findings[0].message


def test_a_departure_shows_the_weights_side_by_side():
    rows = run(beta="(t - 1) / t").findings[0].departure.rows
    assert [row.step for row in rows] == [1, 2, 3]
    assert (*rows[-1].own, *rows[-1].method) == pytest.approx((0.38197, 0.28175), abs=1e-5)
