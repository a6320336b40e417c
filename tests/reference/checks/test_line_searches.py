from dataclasses import replace

import pytest

from reference.catalogue import get_task
from tests.graded import codes, example, graded
from worker.marking.scoring import mark
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant

RULES = ["armijo", "goldstein", "wolfe"]


def edited(slug, old, new):
    source = get_task(slug).reference_source()
    assert old in source
    return graded(slug, source.replace(old, new))


@pytest.mark.parametrize(
    ("slug", "old", "new"),
    [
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


@pytest.mark.parametrize("slug", RULES)
@pytest.mark.parametrize("scales", ["[1.0]", "[np.nan, np.inf, -1e300, 1e300, 1e-300, 0.5, 2, 3]"])
@pytest.mark.parametrize("answer", ["1e300 * np.sum(start)", "None"])
def test_a_senseless_log_earns_nothing(slug, scales, answer):
    source = f"""
        def {get_task(slug).function}(f, *rest):
            start = rest[1]
            for scale in {scales}:
                f(start + scale * rest[2])
            return {answer}
    """
    assert graded(slug, source).score == 0
