from dataclasses import replace

import pytest

from reference.catalogue import get_task
from tests.graded import codes, example, graded
from worker.marking.scoring import mark
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant

INTERVALS, RULES = ["uniform-search", "fibonacci", "parabolic"], ["armijo", "goldstein", "wolfe"]


def edited(slug, old, new):
    source = get_task(slug).reference_source()
    assert old in source
    return graded(slug, source.replace(old, new))


@pytest.mark.parametrize(
    ("slug", "old", "new"),
    [
        ("uniform-search", "> 2 * eps:", "> eps and f((a + b) / 2) < np.inf:"),
        ("fibonacci", "fib[-1] > eps", "fib[-3] > eps"),
        ("parabolic", "> eps:", "> eps / 10:"),
        ("parabolic", "return u", "return x2"),
        ("goldstein", "math.inf, 1.0", "math.inf, 1e4"),
        ("goldstein", "= 2 * alpha", "= 1.5 * alpha"),
        ("goldstein", "math.inf, 1.0", "math.inf, 1e-3"),
        ("wolfe", "= 2 * alpha", "= 10 * alpha"),
        ("wolfe", "math.inf, 1.0", "math.inf, 1e-3"),
    ],
)
def test_further_honest_variants_get_full_marks(slug, old, new):
    report = edited(slug, old, new)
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


@pytest.mark.parametrize("slug", INTERVALS)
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


def test_refusing_the_weak_form_asks_for_the_strong_one():
    task = replace(get_task("wolfe"), refused_forms=frozenset({"weak"}))

    def marks(source):
        runner = TrustedRunner.from_source(source)
        return mark(task, run_cases(task, build_variant(task, 0), runner))

    weak = marks(example("wolfe", "honest_weak_bisection"))
    assert weak.score < 90
    assert {note.code for note in weak.verdicts["accuracy"].notes} == {"slope-too-steep"}
    assert marks(example("wolfe", "honest_strong_zoom")).score == 100
    assert marks(task.reference_source()).score == 100


@pytest.mark.parametrize("slug", INTERVALS + RULES)
@pytest.mark.parametrize("scales", ["[1.0]", "[np.nan, np.inf, -1e300, 1e300, 1e-300, 0.5, 2, 3]"])
@pytest.mark.parametrize("answer", ["1e300 * np.sum(start)", "None"])
def test_a_senseless_log_earns_nothing(slug, scales, answer):
    move = "start + scale * rest[2]" if slug in RULES else "start + scale"
    source = f"""
        def {get_task(slug).function}(f, *rest):
            start = rest[1]
            for scale in {scales}:
                f({move})
            return {answer}
    """
    assert graded(slug, source).score == 0
