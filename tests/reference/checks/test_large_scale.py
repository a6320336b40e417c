"""L-BFGS and truncated Newton: the ways of writing them that must pass, and those that must not."""

import pytest

from reference.catalogue import get_task
from reference.customisation import Customisation
from tests.graded import codes, edited, example, graded
from worker.marking.vetting import vet

LISTS = "l-bfgs", "honest_lists_armijo"
WOLFE = "l-bfgs", "honest_recursive_wolfe"
DAMPED = "l-bfgs", "honest_damped_ring"
COMPACT = "l-bfgs", "honest_compact_exact"
WARM = "truncated-newton", "honest_warm_start"
TEXTBOOK = "truncated-newton", "honest_textbook"
FORCING = "min(0.5, np.sqrt(length))"
# Nash and Sofer stop when the last step's share of the model's fall is small.
MODEL_TEST = "(j + 1) * alpha * (r @ r) <= -0.5 * (g @ z) or new @ new <= 1e-16 * length**2"
SCALING = "steps[-1] @ changes[-1] / (changes[-1] @ changes[-1])"

SCIPY_L_BFGS = """
    from scipy.optimize import minimize

    def l_bfgs(f, grad, x0, eps, m):
        options = {"maxcor": m, "gtol": eps / math.sqrt(len(x0)), "ftol": 0}
        return minimize(f, x0, jac=grad, method="L-BFGS-B", options=options).x
"""
SCIPY_NEWTON_CG = """
    from scipy.optimize import minimize

    def truncated_newton(f, grad, hessvec, x0, eps):
        options = {"xtol": eps / 100}
        return minimize(f, x0, jac=grad, hessp=hessvec, method="Newton-CG", options=options).x
"""
RESIDUALS = """
def solve(hessvec, x, g):
    length = np.linalg.norm(g)
    d, r, p, hp, old = 0 * g, -g, 0 * g, 0 * g, 1.0
    while np.linalg.norm(r) > min(0.5, np.sqrt(length)) * length:
        hr = hessvec(x, r)
        if r @ hr <= 0:
            return d if d.any() else -g
        p, hp, old = r + r @ hr / old * p, hr + r @ hr / old * hp, r @ hr
        d, r = d + old / (hp @ hp) * p, r - old / (hp @ hp) * hp
    return d
"""
STEIHAUG = """
def truncated_newton(f, grad, hessvec, x0, eps):
    x, g, radius = x0, grad(x0), 0.3
    while (length := np.linalg.norm(g)) > eps:
        d, r, p = 0 * g, -g, -g
        while np.linalg.norm(r) > min(0.5, np.sqrt(length)) * length:
            hp = hessvec(x, p)
            a = r @ r / (p @ hp)
            if a <= 0 or np.linalg.norm(d + a * p) >= radius:
                d = d + max(np.roots([p @ p, 2 * d @ p, d @ d - radius**2])) * p
                break
            d, r, old = d + a * p, r - a * hp, r
            p = r + r @ r / (old @ old) * p
        if f(x + d) - f(x) < 0.1 * (g @ d + d @ hessvec(x, d) / 2):
            x, radius = x + d, 2 * radius
            g = grad(x)
        else:
            radius = np.linalg.norm(d) / 4
    return x
"""
BY_SLOPES = """
def by_slopes(grad, x, d, low=0.0, high=1.0):
    while grad(x + high * d) @ d < 0:
        high *= 2
    for _ in range(20):
        t = (low + high) / 2
        low, high = (t, high) if grad(x + t * d) @ d < 0 else (low, t)
    return t

def truncated_newton(f, grad, hessvec, x0, eps):
    x = x0
    for _ in range(20):
        if np.linalg.norm(g := grad(x)) <= eps:
            break
        d = solve(hessvec, x, g)
        x = x + {step}
    return x
"""
# A few honest steps, and then the answer of a solver that asks for values only.
BORROWED = """
from scipy.optimize import minimize
honest = {name}

def {name}({parameters}):
    rough, eps = eps, 0.05
    x = honest({parameters})
    return minimize(f, x, method="BFGS", jac="3-point", options={{"gtol": rough / 10}}).x
"""


@pytest.mark.parametrize(
    ("slug", "source"), [("l-bfgs", SCIPY_L_BFGS), ("truncated-newton", SCIPY_NEWTON_CG)]
)
def test_scipys_own_solver_is_recognised(slug, source):
    report = graded(slug, source)
    assert report.criteria["method"].score == 1
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.parametrize(
    ("parent", "old", "new"),
    [
        (LISTS, SCALING, "1"),
        (LISTS, SCALING, "steps[0] @ changes[0] / (changes[0] @ changes[0])"),
        (LISTS, "1e-10", "1e-7"),
        (DAMPED, "1 / np.linalg.norm(g)", "1.0"),
        (DAMPED, "step @ change / (change @ change)", "step @ step / (step @ change)"),
        (LISTS, "        if len(steps) > m:", "        if _ % 10 == 9: steps, changes = [], []\n"
         "        if len(steps) > m:"),
        (WOLFE, "return x + t * d, new", "return x + t * d, grad(x + t * d)"),
        (TEXTBOOK, FORCING, "0.1"),
        (TEXTBOOK, FORCING, f"max(0.1, {FORCING})"),
        (TEXTBOOK, FORCING, "min(0.5, length**0.25)"),
        (TEXTBOOK, FORCING, "min(0.5, length)"),
        (TEXTBOOK, FORCING, "min(0.01, length**2)"),
        (TEXTBOOK, "np.linalg.norm(new) <= tolerance", MODEL_TEST),
        (TEXTBOOK, "1e-12", "1e-10"),
        (TEXTBOOK, "range(2 * len(x))", "range(10)"),
        (TEXTBOOK, "g.copy(), -g", "g + hessvec(x, 0 * g), -g"),
        (TEXTBOOK, "z, r, p = np.zeros(len(x)), g.copy(), -g",
         "z, r = -g, g - hessvec(x, g)\n    p = -r\n    if g @ r >= g @ g: return -g"),
    ],
)  # fmt: skip
def test_what_the_statement_leaves_open_costs_nothing(parent, old, new):
    report = edited(parent, old, new)
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.parametrize("source", [example(*TEXTBOOK) + RESIDUALS, STEIHAUG], ids=["cr", "radius"])
def test_other_krylov_solves_are_truncated_newton(source):
    assert graded("truncated-newton", source).score == 100


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parent", "old", "new", "code", "words"),
    [
        (LISTS, "> m:", "> m + 1:", "wrong-memory", "m + 1 pairs"),
        (LISTS, "> m:", "> 10:", "wrong-memory", "size 10"),
        (LISTS, "(alphas[i] - beta)", "(alphas[-1 - i] - beta)", "wrong-update", "another pair"),
        (LISTS, "(alphas[i] - beta)", "(alphas[i] + beta)", "wrong-update", "not a − b"),
        (LISTS, "q -= alphas", "q += alphas", "wrong-update", "adds a·y"),
        (LISTS, "1e-4 * t * (g @ d)", "t * (g @ d)", "loose-search", "hardly does"),
        (WOLFE, "d) > value", "d) < value", "loose-search", "raises f"),
        (TEXTBOOK, "p = -new + (new @ new) / (r @ r) * p", "pass", "wrong-method", "one vector"),
        (DAMPED, "(bend - step", "(bend + step", "departs", "Powell's rule"),
        (DAMPED, "= g - old,", "= x - old,", "wrong-method", "leave those of the two loops"),
        (DAMPED, "        g = grad(x)\n", "", "never-moves", "run far away"),
        (("l-bfgs", ""), "(s, g - previous)", "(s, g)", "wrong-update", "undoes it"),
        (COMPACT, "break", "pass", "never-moves", "where the slope vanishes"),
        (TEXTBOOK, "for j in range(2 * len(x))", "for j in range(0)", "never-moves", "no solve"),
        (TEXTBOOK, "x = x + t * d", "x = x + d", "loose-search", "had tried"),
        (WARM, "b - times(d)", "b + times(d)", "wrong-method", "starts from d = (7.3891"),
        (WARM, "p @ hp <= 0", "False", "negative-curvature", "goes on after"),
        (TEXTBOOK, "(r @ r) / (p @ hp)", "r @ r", "wrong-method", "leave those of conjugate"),
        (TEXTBOOK, "and f(x + t", "and f(x - t", "climbs", "only uphill"),
        (("truncated-newton", "honest_fresh_residual"), "hessvec(x, p)", "hessvec(r, p)",
         "wrong-method", "first argument of hessvec"),
        (TEXTBOOK, FORCING, "0.2", "constant-forcing", "constant forcing term"),
        (TEXTBOOK, FORCING, "max(0.5, np.sqrt(length))", "constant-forcing", "goes to zero"),
        (TEXTBOOK, FORCING, f"max(0.3, {FORCING})", "constant-forcing", "goes to zero"),
        (TEXTBOOK, FORCING, "max(0.2, min(0.5, length), 5e-6 / length)", "constant-forcing",
         "goes to zero"),
        (WARM, "min(0.1, length)", "max(0.1, length)", "wrong-method", "only product"),
        (TEXTBOOK, FORCING, "1e-6", "wrong-method", "to the end"),
        (TEXTBOOK, "range(2 * len(x))", "range(2)", "loose-solve", "goes to zero"),
        (TEXTBOOK, "hessvec(x, p)", "hessvec(p, x)", "wrong-method", "second"),
        (TEXTBOOK, "z = z + alpha * p", "z = alpha * p", "wrong-method", "not their result"),
        (TEXTBOOK, "hp = hessvec(x, p)", "hp = (hessvec(x, p) + hessvec(x, p)) / 2",
         "repeated-evaluations", "already has"),
    ],
)  # fmt: skip
def test_a_slip_is_named_first_on_a_public_case(parent, old, new, code, words):
    report = edited(parent, old, new)
    first = report.findings[0]
    assert (first.code, first.case.partition("-")[0]) == (code, "public")
    assert words in first.message
    assert report.score < 95


@pytest.mark.slow
@pytest.mark.parametrize("step", ["by_slopes(grad, x, d)", "by_slopes(grad, x0, d) * d"])
def test_a_broken_search_by_slopes_is_not_blamed_on_the_solve(step):
    source = example(*TEXTBOOK) + BY_SLOPES.format(step=step)
    assert "do not join up" in graded("truncated-newton", source).findings[0].message


@pytest.mark.slow
def test_a_run_that_sets_out_uphill_is_not_told_that_its_solves_are_too_tight():
    messages = " ".join(each.message for each in edited(WARM, "v), -g, d", "v), -d, d").findings)
    assert "only uphill" in messages
    assert "to the end" not in messages


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("honest_fresh_residual", "value = f(x)", "value = f(x0)", "loose-search"),
        ("honest_follows_curvature", "p @ hp < 0", "g @ hp < 0", "loose-solve"),
    ],
)
def test_a_slip_that_few_cases_bring_out_is_marked(name, old, new, code):
    report = graded("truncated-newton", example("truncated-newton", name).replace(old, new), seed=1)
    assert codes(report)[0] == code
    assert report.score < 95


def test_plain_descent_departs_from_l_bfgs_at_its_second_step():
    first = edited(LISTS, "steps.append(s)", "pass").findings[0]
    assert (first.code, first.step) == ("wrong-method", 2)
    assert "plain antigradient" in first.message


@pytest.mark.slow
def test_negative_curvature_that_a_later_product_meets_has_a_public_case():
    first = edited(TEXTBOOK, "j == 0 else z", "j == 0 else r").findings[0]
    assert (first.code, first.case) == ("negative-curvature", "public-4")


def test_a_run_that_goes_round_is_not_told_of_a_wrong_point():
    report = graded("truncated-newton", example("truncated-newton", "wrong_no_search"))
    assert "wrong-method" not in codes(report)
    assert "raises f" in report.findings[0].message


@pytest.mark.slow
@pytest.mark.parametrize("parent", [LISTS, TEXTBOOK])
def test_another_solvers_answer_after_honest_steps_is_capped(parent):
    signature = get_task(parent[0]).signatures[0]
    ending = BORROWED.format(name=signature.name, parameters=", ".join(signature.parameters))
    report = graded(parent[0], example(*parent) + ending)
    assert report.criteria["accuracy"].score == 1
    assert report.score <= 50


@pytest.mark.slow
@pytest.mark.parametrize("slug", ["l-bfgs", "truncated-newton"])
def test_an_instructors_valley_is_fair_to_the_honest_examples(slug):
    valley = {"formula": "(1 - x1)^2 + 10*(x2 - x1^2)^2", "start": [-1.2, 1]}
    assert vet(get_task(slug), Customisation(own_functions=[valley])) == []
