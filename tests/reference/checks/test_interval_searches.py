"""Searches on an interval: what is honest, and where a finding says that a run goes wrong."""

import pytest

from reference.catalogue import get_task
from reference.evidence.interval.parabolas import moves_of
from tests.graded import codes, example, graded
from worker.running.variant import build_variant

SLUGS = ["uniform-search", "dichotomy", "golden-section", "fibonacci", "parabolic"]
GOLDEN = ("golden-section", "honest_textbook")
PAIRS = ("dichotomy", "honest_fixed_delta")
QUARTERS = ("dichotomy", "honest_three_points")
GRID = ("uniform-search", "honest_inner_nodes")
MIRROR = ("fibonacci", "honest_mirror")
PARABOLA = ("parabolic", "honest_four_cases")


def source_of(slug, name):
    return example(slug, name) if name else get_task(slug).reference_source()


def edited(parent, old, new):
    source = source_of(*parent)
    assert old in source
    return graded(parent[0], source.replace(old, new))


def wrapped(parent, body):
    """`body` is the new function, and `search` the parent's."""
    task = get_task(parent[0])
    source = source_of(*parent).replace(f"def {task.function}(", "def search(")
    head = f"def {task.function}({', '.join(task.signatures[0].parameters)}):"
    return graded(parent[0], f"{source}\n{head}\n    {body}\n")


@pytest.mark.parametrize(
    ("parent", "old", "new"),
    [
        (("uniform-search", None), "> 2 * eps:", "> eps and f((a + b) / 2) < np.inf:"),
        (("fibonacci", None), "fib[-1] > eps", "fib[-3] > eps"),
        (("parabolic", None), "> eps:", "> eps / 10:"),
        (("parabolic", None), "return u", "return x2"),
        (GOLDEN, "    tau =", "    f(a), f(b)\n    tau ="),
        (GOLDEN, "(math.sqrt(5) - 1) / 2", "0.61803399"),
        (PAIRS, "/ 2 - delta", "/ 2 - delta / 3"),
    ],
)
def test_further_honest_variants_get_full_marks(parent, old, new):
    report = edited(parent, old, new)
    assert (report.score, codes(report)) == (100, [])


ALTERNATING = """
    def parabolic(f, x1, x2, x3, eps):
        points, guard = [(x, f(x)) for x in (x1, x2, x3)], {first}
        while True:
            (x1, f1), (x2, f2), (x3, f3) = points
            p, q = (x2 - x1) * (f2 - f3), (x2 - x3) * (f2 - f1)
            u = x2 - ((x2 - x1) * p - (x2 - x3) * q) / (2 * (p - q))
            if abs(u - x2) <= eps:
                return u
            if guard:
                u = x2 + {share} * max(x1 - x2, x3 - x2, key=abs)
            four, guard = sorted([*points, (u, f(u))]), not guard
            points = four[:3] if four[1][1] <= four[2][1] else four[1:]
"""


@pytest.mark.parametrize("share", [0.382, 0.5])
@pytest.mark.parametrize("first", [False, True])
def test_a_safeguard_at_every_other_step_is_allowed(first, share):
    assert graded("parabolic", ALTERNATING.format(first=first, share=share)).score == 100


@pytest.mark.parametrize("slug", ["uniform-search", "fibonacci", "parabolic"])
def test_scipy_pasted_in_is_another_method(slug):
    task = get_task(slug)
    ends = "x1, x3" if slug == "parabolic" else "a, b"
    source = f"""
        from scipy.optimize import fminbound
        def {task.function}({", ".join(task.signatures[0].parameters)}):
            return fminbound(f, {ends}, xtol=eps / 4)
    """
    report = graded(slug, source)
    assert report.score <= 50
    assert "wrong-method" in codes(report)


@pytest.mark.parametrize("name", ["honest_textbook", "honest_symmetric", "honest_step_count"])
@pytest.mark.parametrize("slug", ["fibonacci", "parabolic"])
def test_golden_section_passes_for_no_other_method(slug, name):
    head = "f, a, b, eps" if slug == "fibonacci" else "f, a, x2, b, eps"
    wrapper = f"\ndef {slug}({head}):\n    return golden_section(f, a, b, eps)\n"
    assert "wrong-method" in codes(graded(slug, example("golden-section", name) + wrapper))


def test_fibonacci_search_does_not_pass_as_golden_section():
    source = get_task("fibonacci").reference_source() + "\ngolden_section = fibonacci\n"
    assert "wrong-method" in codes(graded("golden-section", source))


@pytest.mark.parametrize("slug", ["uniform-search", "fibonacci", "parabolic"])
@pytest.mark.parametrize("scales", ["[1.0]", "[np.nan, np.inf, -1e300, 1e300, 1e-300, 0.5, 2, 3]"])
@pytest.mark.parametrize("answer", ["1e300 * start", "None"])
def test_a_senseless_log_earns_nothing(slug, scales, answer):
    source = f"""
        def {get_task(slug).function}(f, *rest):
            start = rest[1]
            for scale in {scales}:
                f(start + scale)
            return {answer}
    """
    assert graded(slug, source).score == 0


@pytest.mark.parametrize(
    ("parent", "old", "new", "code", "step", "words"),
    [
        (
            GOLDEN,
            "            x2 = a + tau * (b - a)",
            "            x2 = a + tau * b",
            "wrong-method",
            3,
            "6.1459. At this step the method has the interval [1.2016, 8] and evaluates 5.4033.",
        ),
        (GOLDEN, "a, x1, f1 = x1, x2, f2", "pass", "wrong-method", 3, "asks again for 3.7984"),
        (GOLDEN, "x1, x2, f2\n", "x1, x2, f1\n", "wrong-part", 5, "kept [0.52786, 1.4721]"),
        (GOLDEN, "return (a + b) / 2", "return b / 2", "wrong-return", 14, "returns 4."),
        (GOLDEN, "b - a > eps", "b > eps", "missed-stop", 13, "[7.9658, 8]"),
        (GOLDEN, "b - a > eps", "b - a > 30 * eps", "stopped-early", 7, "[7.0081, 8]"),
        (QUARTERS, "fy <= fc", "fy >= fc", "comparison-reversed", 3, "as if it had kept [-3, 2.5]"),
        (QUARTERS, "a, b = y, z", "a = y", "wrong-method", 13, "asks again for 0.71875"),
        (PAIRS, "a = x1", "a = x1 / 2", "wrong-method", 3, "two close points about 5.2438"),
        (PAIRS, "eps / 4", "0.01", "probe-gap", 2, "0.99 and 1.01"),
        (GRID, "range(1, n)", "range(2, n)", "wrong-method", 9, "and evaluates -1.9."),
        (GRID, "best - h, best + h", "best + h, best + h", "lost-interval", 4, "goes on at 0.12"),
        (MIRROR, "last > eps", "last > 50 * eps", "too-few-points", 3, "N = 4"),
        (MIRROR, "n = 1, 1, 1", "n = 2, 1, 1", "departs", 9, "evaluates 7.8634"),
        (PARABOLA, "(2 * (p - q))", "(3 * (p - q))", "wrong-method", 4, "evaluates 0.61683."),
        (PARABOLA, "elif u < x2", "elif u > x2", "wrong-bracket", 5, "(0.5, 0.89034, 1.1)"),
        (PARABOLA, "x3, f3 = u, fu", "pass", "bracket-unchanged", 5, "again for 2.1245"),
        (PARABOLA, "x1, f1 = u, fu", "x1 = u", "stale-value", 5, "(0.89034, 1.1, 2)"),
        (PARABOLA, "f(x2), f(x3)", "f(x2), f(x1)", "departs", 3, "f at 1.5."),
    ],
)
def test_the_first_finding_shows_the_step_and_its_numbers(parent, old, new, code, step, words):
    first = edited(parent, old, new).findings[0]
    assert (first.code, first.step) == (code, step), first.message
    assert words in first.message


def test_the_rows_set_the_points_beside_the_methods():
    rows = edited(GOLDEN, "= a + tau * (b - a)\n", "= a + tau * b\n").findings[0].departure.rows
    assert [row.step for row in rows] == [1, 2, 3]
    assert [row.own == pytest.approx(row.method) for row in rows] == [True, True, False]


@pytest.mark.parametrize("parent", [GOLDEN, PAIRS, QUARTERS, MIRROR, ("uniform-search", None)])
@pytest.mark.parametrize(
    "body",
    [
        "return search(f, a, b, eps / 1e3{n})",
        "search(f, a, b, (b - a) / 500{n}); return search(f, a, b, eps{n})",
        "m = (a + b) / 2; return min(search(f, a, m, eps{n}), search(f, m, b, eps{n}), key=f)",
    ],
)
def test_work_after_eps_and_restarts_cost_only_evaluations(parent, body):
    report = wrapped(parent, body.format(n=", n" * (parent[0] == "uniform-search")))
    lost = {name for name, each in report.criteria.items() if each.score < 1}
    assert lost == {"evaluations"}, [each.message for each in report.findings]


@pytest.mark.parametrize("parent", [GOLDEN, PAIRS, QUARTERS, PARABOLA])
def test_a_call_for_a_print_in_each_step_is_only_waste(parent):
    step = ("fu = f(u)", "fu = f(u); f((x1 + x3) / 2)")
    report = edited(
        parent, *(step if parent is PARABOLA else ("eps:", "eps and f((a + b) / 2) < 1e99:"))
    )
    assert report.criteria["method"].score == report.criteria["accuracy"].score == 1


@pytest.mark.parametrize("parent", [GOLDEN, PAIRS, MIRROR])
def test_another_method_after_a_few_steps_is_capped(parent):
    body = (
        "from scipy.optimize import fminbound; d = (b - a) / 12; x = search(f, a, b, d); "
        "return fminbound(f, max(a, x - d), min(b, x + d), xtol=eps / 4)"
    )
    report = wrapped(parent, body)
    assert (report.score <= 50, codes(report)[0]) == (True, "wrong-method")


@pytest.mark.parametrize("slug", SLUGS)
def test_a_few_calls_about_a_known_answer_do_not_pass(slug):
    problems = [trial.case.problem for trial in build_variant(get_task(slug), 0)]
    ends = "a, _, b" if slug == "parabolic" else "a, b"
    source = f"""
        def {get_task(slug).function}(f, {ends}, eps, n=0):
            x = { {(p.a, p.b): p.minimiser for p in problems} }[a, b]
            f(max(a, x - eps)), f(x), f(min(b, x + eps))
            return x
    """
    assert graded(slug, source).score <= 50


@pytest.mark.parametrize(
    ("parent", "old", "new"),
    [
        (GOLDEN, "b - a > eps", "abs(f1 - f2) > eps"),
        (
            QUARTERS,
            "        if fy <= fc:",
            "        if abs(fy - fc) <= eps:\n            break\n        if fy <= fc:",
        ),
        (
            GRID,
            "    x = (a",
            "        if abs(f(best) - f(a)) <= eps:\n            break\n    x = (a",
        ),
        (
            MIRROR,
            "        if fu < fx:",
            "        if abs(fu - fx) <= eps:\n            break\n        if fu < fx:",
        ),
        (
            PARABOLA,
            "        if fu < f2 and",
            "        if abs(fu - f2) <= eps:\n            return u\n        if fu < f2 and",
        ),
    ],
)
def test_stopping_on_the_change_of_f_beats_another_method(parent, old, new):
    report = edited(parent, old, new)
    assert (report.score > 50, codes(report)[0]) == (True, "stopped-early"), report.score


@pytest.mark.parametrize("seed", range(3))
def test_every_parabolic_variant_takes_all_four_branches_on_hidden_cases(seed):
    branches = {
        (move.probe.x < move.bracket.best.x, move.probe.value < move.bracket.best.value)
        for trial in build_variant(get_task("parabolic"), seed)
        if trial.case.hidden
        for move in moves_of(trial)[:-1]
    }
    assert len(branches) == 4


def test_a_fibonacci_count_that_lags_is_shown_at_the_third_point():
    old = "fib[k - 2] / fib[k]", "fib[k - 1] / fib[k]"
    source = source_of("fibonacci", None)
    for ratio, lagging in zip(old, ("fib[k - 1] / fib[k + 1]", "fib[k] / fib[k + 1]"), strict=True):
        source = source.replace(ratio, lagging)
    report = graded("fibonacci", source.replace("2, 2, -1", "2, 1, -1"))
    assert report.score < 95
    assert (report.findings[0].case, report.findings[0].step) == ("public-1", 3)
    assert "ratio of the interval before it" in report.findings[0].message
