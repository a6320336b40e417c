"""Against an instructor's solver, honest code gets full marks and a slip is shown where it is."""

from copy import copy
from dataclasses import replace
from functools import cache

import pytest

from reference.evidence.matched.progress import progress_of
from reference.limits import Limits
from reference.own_tasks.building import build_task
from tests.graded import codes
from tests.own_solvers import (
    HALF_STEPS,
    HOOKE_JEEVES,
    NEVER_TURNS,
    NEWTON,
    ONLY_FORWARDS,
    POWELL,
    POWELL_BY_PARABOLAS,
    POWELL_WITH_LISTS,
    by_values,
    definition,
)
from tests.worker.tryout.judging import Judge
from worker.report import Report
from worker.running.trials import run_trial
from worker.running.trusted import TrustedRunner

GOLDEN = """\
def search(f, a, b, eps):
    r = (5 ** 0.5 - 1) / 2
    c, d = b - r * (b - a), a + r * (b - a)
    fc, fd = f(c), f(d)
    while b - a > eps:
        if fc < fd:
            b, d, fd = d, c, fc
            c = b - r * (b - a)
            fc = f(c)
        else:
            a, c, fc = c, d, fd
            d = a + r * (b - a)
            fd = f(d)
    return (a + b) / 2
"""
SIMPLEX = """\
import numpy as np

def simplex(f, x0, eps):
    points = [x0, *(x0 + 0.5 * axis for axis in np.eye(len(x0)))]
    pairs = [(f(x), x) for x in points]
    while True:
        pairs.sort(key=lambda pair: pair[0])
        (best, first), (worst, last) = pairs[0], pairs[-1]
        if max(np.linalg.norm(x - first) for _, x in pairs) < eps / 4:
            return first
        centre = np.mean([x for _, x in pairs[:-1]], axis=0)
        at = lambda t: (f(centre + t * (centre - last)), centre + t * (centre - last))
        new = at(1)
        if new[0] < best:
            new = min(new, at(2), key=lambda pair: pair[0])
        elif new[0] >= pairs[-2][0]:
            new = at(0.5 if new[0] < worst else -0.5)
        if new[0] < worst:
            pairs[-1] = new
        else:
            pairs[1:] = [(f((x + first) / 2), (x + first) / 2) for _, x in pairs[1:]]
"""
GAUSS_NEWTON = """\
import numpy as np

def fit(residual, jac, x0, eps):
    x = x0
    while np.linalg.norm(step := np.linalg.lstsq(jac(x), residual(x), rcond=None)[0]) > eps:
        x = x - step
    return x
"""
SQP = """\
from scipy.optimize import minimize

def solve(f, grad, cons, cons_jac, x0, eps):
    holds = {"type": "ineq", "fun": lambda x: -cons(x), "jac": lambda x: -cons_jac(x)}
    return minimize(f, x0, jac=grad, method="SLSQP", constraints=holds, tol=eps / 100).x
"""
# Six searches, each on a range that ends before the line's minimum.
SHORT_RANGES = f"""import numpy as np
{GOLDEN}
def powell(f, x0, eps):
    for d in [*-np.eye(2)] * 3:
        x0 = x0 + search(lambda t: f(x0 + t * d), -0.1, 0.1, 1e-7) * d
    return x0
"""
STEPS = {"h": (0.3, 0.7)}
SOURCES = {"golden": GOLDEN, "simplex": SIMPLEX, "pattern": HOOKE_JEEVES, "newton": NEWTON}
SOURCES |= {"fit": GAUSS_NEWTON, "sqp": SQP, "powell": POWELL}


@cache
def judge(name, require_calls=False):
    changes = {
        "golden": {"function": "search", "interface": "interval"}
        | {"families": ["smooth", "kinked", "flat", "end"]},
        "simplex": {"function": "simplex", "families": ["convex", "rosenbrock"]},
        "pattern": {"function": "pattern", "parameters": STEPS, "families": ["quadratic"]},
        "powell": {"function": "powell"},
        "fit": {"function": "fit", "interface": "least-squares", "oracles": ["residual", "jac"]}
        | {"families": ["exact-fit", "noisy-fit", "rosenbrock"], "calls": 500},
        "sqp": {"function": "solve", "interface": "constrained", "eps_means": "value"}
        | {"oracles": ["f", "grad", "cons", "cons_jac"]}
        | {"families": ["face", "corner", "inner", "outside"]},
    }
    if name == "newton":
        return Judge(definition(require_calls=require_calls))
    return Judge(by_values(SOURCES[name], require_calls=require_calls, **changes[name]))


def edited(name, old, new):
    assert old in SOURCES[name]
    return SOURCES[name].replace(old, new)


@pytest.mark.parametrize("source", [POWELL_BY_PARABOLAS, POWELL_WITH_LISTS], ids=["cheap", "dear"])
def test_another_line_search_and_rule_for_directions_cost_nothing(source):
    report = judge("powell")(source)
    assert (report.score, list(report.criteria)) == (
        100,
        ["accuracy", "evaluations", "convergence"],
    )


def test_a_search_that_runs_into_the_end_of_its_range_is_one_step():
    task = build_task("own-a", by_values(SHORT_RANGES, "powell"))
    trial = run_trial(task, task.public[0], TrustedRunner.from_source(SHORT_RANGES))
    assert progress_of(trial).moves[-1] == 6


def test_steps_in_a_line_to_the_minimiser_are_no_search():
    task = build_task("own-a", definition(families=["quadratic"]))
    trial = run_trial(
        task, task.public[0], TrustedRunner.from_source(HALF_STEPS.replace("0.3", "0.5"))
    )
    assert progress_of(trial).moves[-1] == len(trial.log.to("hess")) > 20


@pytest.mark.slow
def test_directions_that_never_turn_fall_behind_in_line_searches():
    first = (report := judge("powell")(NEVER_TURNS)).findings[0]
    assert report.score < 95
    assert (first.code, first.location.line) == ("slow-convergence", 4)
    assert "line searches, and the solver after" in first.message


def test_a_search_on_one_side_is_told_where_it_stalls():
    first = (report := judge("powell")(ONLY_FORWARDS)).findings[0]
    assert report.score < 50
    assert first.code == "stalls"
    trace = next(case.trace for case in report.cases if case.name == first.case)
    point = trace.own.points[trace.own.numbers.index(first.step)]
    assert f"best point stays at ({point[0]:.5g}, " in first.message


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("golden", "fc, fd = f(c), f(d)", "fd, fc, _, _ = f(d), f(c), f(a), f(b)"),
        ("golden", "if fc < fd:", "if f(c) <= fd:"),
        ("golden", "c = b - r * (b - a)", "c = a + (1 - r) * (b - a)"),
        ("golden", "b - a > eps", "b - a > 2 * eps"),
        ("simplex", "[(f(x), x) for x in points]", "[(f(x), x) for x in points[::-1]]"),
        ("simplex", "new = at(1)", "new, _ = at(1), at(2)"),
        ("simplex", "centre + t * (centre - last)", "(1 + t) * centre - t * last"),
        ("simplex", "eps / 4", "eps / 20"),
        ("pattern", "(1, -1)", "(-1, 1)"),
        ("pattern", "x + (x - base)", "2 * x - base"),
        ("newton", "np.linalg.solve(hess(x), g)", "np.linalg.inv(hess(x)) @ grad(x)"),
        ("fit", "lstsq(jac(x), residual(x), rcond=None)[0]", "pinv(jac(x)) @ residual(x)"),
        ("sqp", "-cons(x)", "-(cons(x) + 0 * f(x))"),
    ],
)
def test_repeats_order_and_rounding_do_not_leave_the_required_points(name, old, new):
    report = judge(name, require_calls=True)(edited(name, old, new))
    assert (report.score, report.criteria["method"].score, codes(report)) == (100, 1, [])


@pytest.mark.parametrize(
    ("name", "old", "new", "line"),
    [
        ("golden", "(5 ** 0.5 - 1) / 2", "0.6", 4),
        ("simplex", "at(2)", "at(3)", 12),
        ("simplex", "else -0.5", "else -0.4", 12),
        ("pattern", "x + (x - base)", "x + 1.3 * (x - base)", 19),
        ("pattern", "h /= 2", "h /= 3", 6),
        ("newton", "x = x - np", "x = x - 0.9 * np", 5),
        ("fit", "x - step", "x - step / 2", 5),
    ],
)
def test_another_constant_is_shown_at_its_first_point(name, old, new, line):
    report = judge(name, require_calls=True)(edited(name, old, new))
    first = report.findings[0]
    assert report.score < 95
    assert (first.code, first.location.line) == ("departs", line)
    *before, last = first.departure.rows
    assert last.step == first.step
    assert last.own != pytest.approx(last.method)
    assert all(row.own == pytest.approx(row.method) for row in before)


def test_the_first_departure_has_the_numbers_of_the_method():
    source = edited("golden", "(5 ** 0.5 - 1) / 2", "0.6")
    first = judge("golden", require_calls=True)(source).findings[0]
    # On [−1, 3] the first point is 3 − 4r.
    assert "asks for f at 0.6, where the method goes to 0.52786." in first.message


@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("newton", "x = x - np", "x = x - 0.3 * np", "slow-convergence"),
        ("newton", "> eps", "> 1e5 * eps", "stopped-early"),
        ("newton", "return x", "return x0", "wrong-return"),
        ("fit", "x - step", "x + step", "diverges"),
        ("golden", "fc < fd", "fc > fd", "stalls"),
        ("golden", "if fc < fd", "if [f(c) for _ in range(4)] and fc < fd", "too-many-evaluations"),
        ("sqp", "constraints=holds, ", "", "infeasible"),
    ],
)
def test_without_a_method_mark_a_slip_still_has_its_place(name, old, new, code):
    report = judge(name)(edited(name, old, new))
    assert report.score < 95
    assert report.findings[0].code == code
    assert report.findings[0].location


def test_a_run_that_misses_its_stop_is_told_so():
    report = Judge(definition(calls=200))(edited("newton", "> eps", ">= 0"))
    assert codes(report)[:2] == ["missed-stop", "call-limit"]


def test_an_answer_known_by_heart_earns_nothing():
    report = judge("newton")("def descend(grad, hess, x0, eps):\n    grad(x0)\n    return 0 * x0\n")
    assert report.score == 0
    assert "no-work" in report.cases[0].findings


def test_a_smaller_margin_is_stricter():
    lenient, strict = (Judge(definition(margin=each))(HALF_STEPS).score for each in (30, 3))
    assert lenient == 100 > strict


@pytest.mark.slow
@pytest.mark.parametrize("name", ["golden", "pattern", "newton", "fit", "sqp"])
@pytest.mark.parametrize(
    "body",
    [
        "ask(x * np.nan); return x",
        "ask(x + np.inf); 1 / 0",
        "ask(x); return x + 1e200",
        "[ask(x + 10.0 ** k) for k in range(0, 300, 9)]; return x * np.nan",
        "[ask(x + k % 3) for k in range(10 ** 6)]",
        "[ask(x) for k in range(10 ** 6)]",
    ],
)
def test_a_senseless_run_ends_in_a_report(name, body, caplog):
    short = copy(judge(name, require_calls=True))
    short.task, short.variant = replace(short.task, limits=Limits(calls=200)), short.variant[:3]
    function, parameters = short.task.function, short.task.signatures[0].parameters
    report = short(
        f"import numpy as np\ndef {function}({', '.join(parameters)}):\n"
        f"    ask, x = {parameters[0]}, {'a' if name == 'golden' else 'x0'}\n    {body}\n"
    )
    assert (report.score, caplog.text) == (0, "")
    assert Report.model_validate_json(report.model_dump_json()).findings[0].message
