"""Ways to write, and to fake, the stochastic tasks beyond the catalogue's examples."""

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.checks.stochastic import chance
from tests.graded import codes, graded

SLUGS = ("random-descent", "sgd", "adam", "metropolis", "annealing")

DESCENT = """
def random_descent(f, x0, radius, steps, rng):
    x, fx, failed = x0, f(x0), 0
    for k in range(steps):
        u = {draw}
        y = x + radius * u / np.linalg.norm(u)
        fy, failed = f(y), failed + 1
        if {accept}:
            x, fx, failed = y, fy, 0
        if failed == 10:
            radius, failed = radius / 2, 0
    return x, f(x)
"""
SGD = """
def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for k in range(steps):
        chosen = rng.choice(m, batch)
        x = x - alpha * {gradient}
        batch_grad(x, list(range(m))) if k % 20 == 0 else None
    return x
"""
CHAIN = """
def metropolis(energy, x0, theta, radius, steps, rng):
    x, e, rows, once = x0, energy(x0), [x0], rng.random()
    for k in range(steps):
        y = {centre} + radius * np.random.randn(len(x))
        new = energy(y)
        if {accept}:
            x, e = y, new
        rows.append(x)
    return {rows}
"""
SCIPY = """
from scipy import optimize
def {function}(f, x0, *rest):
    return optimize.{call}.x
"""


def descent(draw="rng.normal(size=len(x))", accept="fy <= fx"):
    return "random-descent", DESCENT.format(draw=draw, accept=accept)


def chain(centre="x", accept="new - e < theta * rng.exponential()", rows="rows"):
    return "metropolis", CHAIN.format(centre=centre, accept=accept, rows=rows)


def borrowed(slug, call):
    return slug, SCIPY.format(function=slug.replace("-", "_"), call=call)


HONEST = {
    "shrinking sphere": descent(),
    "global generator": descent(draw="np.random.randn(len(x))"),
    "term by term": ("sgd", SGD.format(gradient="sum(batch_grad(x, [i]) for i in chosen) / batch")),
    "full gradient to report": ("sgd", SGD.format(gradient="batch_grad(x, chosen)")),
    "exponential threshold": chain(),
    "records before the step": chain(rows="rows[:-1]"),
}
FAKED = {
    "one number for all axes": (descent(draw="rng.normal() * np.ones(len(x))"), "wrong-method"),
    "anneals": (descent(accept="fy - fx < 0.3 * fx * rng.exponential()"), "wrong-method"),
    "descent by simplex": (
        borrowed("random-descent", "minimize(f, x0, method='Nelder-Mead')"),
        "wrong-method",
    ),
    "descent by BFGS": (borrowed("random-descent", "minimize(f, x0)"), "wrong-method"),
    "twice the temperature": (
        chain(accept="new - e < 2 * theta * rng.exponential()"),
        "wrong-temperature",
    ),
    "one draw for all decisions": (
        chain(accept="new - e < -theta * math.log(once)"),
        "wrong-method",
    ),
    "reversed draw": (
        chain(accept="new < e or new - e > theta * rng.exponential()"),
        "comparison-reversed",
    ),
    "sorted rows": (chain(rows="sorted(rows, key=sum)"), "broken-chain"),
    "thinned": (chain(rows="rows[::2]"), "broken-chain"),
    "annealing by simplex": (
        borrowed("annealing", "minimize(f, x0, method='Nelder-Mead')"),
        "wrong-method",
    ),
    "evolution": (
        borrowed(
            "annealing",
            "differential_evolution(f, [(c - 4, c + 4) for c in x0], maxiter=12, seed=rest[1])",
        ),
        "wrong-method",
    ),
}


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_variant_gets_full_marks(name):
    report = graded(*HONEST[name])
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.parametrize("name", FAKED)
def test_a_faked_variant_gets_its_finding(name):
    upload, code = FAKED[name]
    report = graded(*upload)
    assert code in codes(report)
    assert report.score <= (50 if code == "wrong-method" else 90)


def test_proposals_around_the_start_lose_the_method_mark():
    assert graded(*chain(centre="x0")).criteria["method"].score <= 0.25


@pytest.mark.parametrize("unlucky, full_marks", [(6, True), (11, False)])
def test_a_few_unlucky_annealing_runs_cost_nothing(unlucky, full_marks):
    source = get_task("annealing").reference_source() + (
        "\nrun, left = annealing, iter(range(100))\n"
        "def annealing(f, x0, steps, rng):\n"
        "    x = run(f, x0, steps, rng)\n"
        # Luck has a part among the basins only. A terrace starts on the first axis.
        f"    return x + 0.7 * (x0[1] != 0 and next(left) < {unlucky})\n"
    )
    report = graded("annealing", source)
    marks = [report.criteria[name].score for name in ("accuracy", "evaluations")]
    assert (marks == [1, 1]) == full_marks
    # No luck makes a chain end at a point that it never proposed.
    assert "wrong-return" in codes(report)


@pytest.mark.parametrize("slug", SLUGS)
@pytest.mark.parametrize("point", ["x0", "x0 * np.nan", "x0 * np.inf", "x0 * 1e300 * k", "x0 + k"])
def test_a_senseless_log_is_graded_and_explained(slug, point):
    signature = get_task(slug).signatures[0]
    source = f"""
    def {signature.name}({", ".join(signature.parameters)}):
        for k in range(25):
            {signature.parameters[0]}({point}{", [0]" if slug == "sgd" else ""})
        return {"[x0 * 1e300] * steps" if slug == "metropolis" else "x0 * 1e300"}
    """
    report = graded(slug, source)
    assert report.score <= 25
    assert report.findings


def test_the_same_file_and_seed_give_the_same_report():
    assert graded(*chain(), seed=5) == graded(*chain(), seed=5)


def test_the_sign_test_fires_at_its_bound():
    # sqrt(2 · 1000 · ln(2e7)) = 183.4
    assert not chance.lopsided(np.repeat([1.0, -1.0], [591, 409]))
    assert chance.lopsided(np.repeat([1.0, -1.0], [592, 408]))


def test_the_likelihood_test_keeps_to_its_false_alarm_rate(monkeypatch):
    monkeypatch.setattr(chance, "FALSE_ALARM", 0.05)
    rng = np.random.default_rng(0)
    claimed = rng.random(200)

    def alarms(truth):
        draws = rng.random((300, 200)) < truth
        found = [chance.better_explanation(d, claimed, [claimed**2, claimed**0.7]) for d in draws]
        return np.mean([each is not None for each in found])

    assert alarms(claimed) <= 0.05
    assert alarms(claimed**2) > 0.9
