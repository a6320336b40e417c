from xml.etree import ElementTree

import pytest

from reference.catalogue import get_task
from reference.customisation import Customisation, customise
from reference.labs.pasting import read_list
from reference.translation import translator
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.plots.comparison import ByHand, Method, compare
from worker.plots.comparison_drawing import comparison_file, comparison_svg
from worker.plots.traces import with_traces
from worker.report import Report
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import public_trials

LECTURE = read_list("7x1^2 + 4x1x2 + 2x2^2 + 10x1; (0, 0)\n7x1^2 + 4x1x2 + 2x2^2 + 10x1; (1, 0)")
BY_HAND = ByHand("Steepest", [(0, 0), (-5 / 7, 0), (-5 / 7, 5 / 7)])
DIVERGES = "def newton(f, grad, hess, x0, eps):\n for _ in range(400): x0 = x0 - grad(x0)\n 1 / 0"
HOSTILE = "_$\\frac{$ --> <script>\0\ud800 中 " + "W" * 300


def method(slug, variants=None, source=None, title=None):
    task = customise(get_task(slug), Customisation(variants=variants), 1)
    runner = TrustedRunner.from_source(source or task.reference_source())
    trials = run_cases(task, public_trials(task), runner)
    results = assess(task, Program({}, ""), trials)
    results["cases"] = with_traces(task, trials, results["cases"])
    return Method(title or slug, task, Report(task=slug, seed=None, sandbox="", **results))


def table(comparison):
    return [list(map(str, row.cells()[1:])) for row in comparison.rows]


def test_three_methods_on_the_lectures_quadratic():
    entries = [BY_HAND, method("gradient-splitting", LECTURE), method("newton", LECTURE)]
    comparison = compare(entries, LECTURE.variant(1))
    by_hand, splitting, newton = table(comparison)
    # f − f* falls from 5 to 20/49 in two steps.
    assert by_hand == ["By hand", "2", "–", "0.404", "ratio 0.535"]
    assert newton == ["Solved", "1", "grad: 2, hess: 1", "≈ 0", "exact in one step"]
    row = comparison.rows[1]
    assert row.iterations == row.calls["grad"] - 1
    assert 0 < row.error < 0.01 / 2.5 and 0.5 < row.ratio < 0.75 and splitting[0] == "Solved"
    assert str(comparison.heading).startswith("Variant 1: f = 7x₁² + 4x₁x₂")


def test_parts_with_no_result_are_shown_as_such():
    solved = method("newton", LECTURE)
    entries = [
        solved._replace(report=None),
        solved._replace(report=solved.report.model_copy(update={"status": "rejected"})),
        method("golden-section", LECTURE),
        method("newton", LECTURE, DIVERGES),
        ByHand("Steepest", ()),
    ]
    statuses = [row.status for row in compare(entries, LECTURE.variant(1)).rows]
    assert statuses == ["missing", "rejected", "other-function", "failed", "missing"]
    moved = compare([solved, BY_HAND], LECTURE.variant(2))
    assert [row.status for row in moved.rows] == ["other-function"] * 2
    assert moved.plots == ()
    assert comparison_file(moved, "pdf").startswith(b"%PDF")


def test_without_variants_a_shared_public_case_is_taken():
    comparison = compare([method("steepest-descent"), method("newton")])
    assert "7x₁² + 4x₁x₂" in str(comparison.heading)
    assert [row.status for row in comparison.rows] == ["solved"] * 2
    assert compare([method("newton"), method("golden-section")]) is None
    assert compare([BY_HAND]) is None


def test_methods_on_an_interval_are_compared_by_calls():
    variants = read_list("exp(x) - 2x; [-1, 3]")
    entries = [method(slug, variants) for slug in ("golden-section", "parabolic")]
    comparison = compare(entries, variants.variant(1))
    golden, parabolic = comparison.rows
    assert golden.ratio == pytest.approx(0.618, abs=0.01)
    assert parabolic.status == "solved" and parabolic.ratio < 0.8
    assert ElementTree.fromstring(comparison_svg(comparison, "paths", theme="dark")) is not None


def test_many_variables_give_errors_and_an_order():
    variants = read_list(" + ".join(f"exp(x{k}) - {k}x{k}" for k in range(1, 8)), "1, " * 6 + "1")
    comparison = compare([method("newton", variants)], variants.variant(1))
    assert comparison.plots == ("errors",)
    assert comparison.rows[0].order == pytest.approx(2, abs=0.2)
    assert comparison.courses[0].errors[-1] < 1e-5


@pytest.mark.filterwarnings("error")
def test_titles_stay_text_in_every_picture():
    entries = [BY_HAND, method("newton", LECTURE, DIVERGES, HOSTILE.replace("\ud800", ""))]
    comparison = compare(entries, LECTURE.variant(1))
    named = {"title": HOSTILE, "author": HOSTILE, "words": lambda t: t.render(translator("uk"))}
    for picture in comparison_svg(comparison, "paths"), comparison_file(comparison, "svg", **named):
        tags = {each.tag.rpartition("}")[2] for each in ElementTree.fromstring(picture).iter()}
        assert "path" in tags and not tags & {"script", "text"}
    assert "Ітерація" in picture.decode()
    assert comparison_file(comparison, "png", **named).startswith(b"\x89PNG")
