"""What is said of a slip in Brent, secant, Nelder–Mead or Hooke–Jeeves, and what a fake earns."""

from dataclasses import replace

import pytest

from reference.catalogue import get_task
from reference.customisation import Customisation, customise
from reference.evidence.direct.brent import brent_runs
from reference.refusal import Refusal
from tests.graded import codes, edited, example, graded, shared_variant
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.scoring import mark
from worker.marking.vetting import vet
from worker.plots.traces import trace_of
from worker.running.execution import Frame
from worker.running.trials import run_cases, run_trial
from worker.running.trusted import TrustedRunner

SLUGS = ["brent", "secant", "nelder-mead", "hooke-jeeves"]
SLOW = pytest.mark.slow


@pytest.mark.parametrize(
    ("slug", "name", "words"),
    [
        ("brent", "any_length", "over half of the step before last"),
        ("brent", "halves", "takes the golden step to 0.8541. Your code evaluates 1.0729"),
        ("secant", "stale_value", "if 1.5 has the value of df at 0.2."),
        ("secant", "other_end", "That is the zero of the line through"),
        ("nelder-mead", "whole_centroid", "through the centroid of all the vertices"),
        ("nelder-mead", "never_shrinks", "So the method shrinks towards"),
        ("nelder-mead", "keeps_any_expansion", "if the last iteration has kept"),
        ("hooke-jeeves", "one_direction", "along axis 1 with the step 1, at (0.37, -1.61)"),
        ("hooke-jeeves", "beats_the_pattern", "so the method explores from the base"),
    ],
)
def test_a_wrong_step_is_shown_on_a_public_case_beside_the_methods(slug, name, words):
    first = graded(slug, example(slug, f"wrong_{name}")).findings[0]
    assert words in first.message
    assert first.location
    *before, last = first.departure.rows
    assert (last.step, last.own == last.method) == (first.step, False)
    assert all(row.own == row.method for row in before)


@pytest.mark.parametrize(
    ("parent", "old", "new", "words"),
    [
        (("brent", "honest_scan_first"), "(2 * (left", "(3 * (left", "step 8 "),
        (("brent", "honest_sorted_points"), "sign(far - x)", "sign(far - a)", "close the"),
        (("secant", "honest_own_start"), "gs[-1] - gs[-2])", "gs[-1] + gs[-2])", "step 5 "),
        (
            ("nelder-mead", None),
            "np.eye(x0.size)",
            "np.cumsum(np.ones((x0.size,) * 2), 0)",
            "simplex",
        ),
        (("nelder-mead", None), "if f_contracted <", "if f_contracted >", "as after a shrink"),
        (("nelder-mead", None), "< f_worst else worst", "< f_worst else best", "poor reflection"),
        pytest.param(("hooke-jeeves", None), "step /= 4", "pass", "a shorter step", marks=SLOW),
    ],
)
def test_the_first_finding_is_at_the_slip_and_not_at_an_own_start(parent, old, new, words):
    assert words in edited(parent, old, new).findings[0].message


@pytest.mark.parametrize(
    ("parent", "old", "new", "words"),
    [
        (
            ("secant", "honest_own_start"),
            "df(xs[-1])",
            "df(xs[1])",
            "Its last calls ask again for 0.863.",
        ),
        (("secant", "honest_illinois"), "/= 2", "/= 3", "the value at 1.5 is divided by 3"),
        (("secant", "honest_chords"), "b, db = x, dx", "pass", "stays at known points"),
        (("brent", None), "(math.sqrt(5) - 1)", "(math.sqrt(5) + 1)", "outside [a, b]"),
        (("brent", "honest_sorted_points"), "x - a > b - x", "x - a < b - x", "smaller part"),
        (("nelder-mead", "honest_arrays"), "abs(x0) + 0.05", "abs(x0)", "do not make a simplex"),
        pytest.param(
            ("nelder-mead", None),
            "[-1] = f_contracted",
            "[1] = f_contracted",
            "wrong vertex",
            marks=SLOW,
        ),
        pytest.param(
            ("hooke-jeeves", "honest_own_steps"),
            "fy = y + side",
            "fy = x + side",
            "has ended at (1.37, -1.21)",
            marks=SLOW,
        ),
        pytest.param(
            ("hooke-jeeves", "honest_line_searches"),
            "(low + high) / 2",
            "(low + high) / 3",
            "from (0.28759, -1.61), a worse point",
            marks=SLOW,
        ),
    ],
)
def test_the_first_finding_says_what_the_log_shows(parent, old, new, words):
    assert words in edited(parent, old, new).findings[0].message


@pytest.mark.parametrize("slug", SLUGS)
def test_a_findings_step_is_the_row_of_its_point_in_the_trace(slug):
    task, name = get_task(slug), {"brent": "halves", "secant": "other_end"}
    source = example(
        slug, f"wrong_{name.get(slug, 'whole_centroid' if 'mead' in slug else 'one_direction')}"
    )
    first = graded(slug, source).findings[0]
    reference = next(t for t in shared_variant(slug, 0) if t.case.name == first.case)
    trial = run_trial(task, reference.case, TrustedRunner.from_source(source), reference)
    assert first.step in trace_of(task, trial, first.step).own.numbers


class Knows:
    """Makes some of the reference's calls, and answers with the minimiser."""

    def __init__(self, reference, share, checks):
        self.reference, self.share, self.checks = reference, share, checks

    def run(self, invocation, oracle):
        calls = self.reference.log.calls
        for call in calls[: max(round(self.share * len(calls)), 1)]:
            oracle.call(call.oracle, [call.point])
        if self.checks:
            oracle.call(calls[0].oracle, [self.reference.case.expected])
        return replace(self.reference.execution, value=self.reference.case.expected)


@pytest.mark.parametrize("slug", SLUGS)
@pytest.mark.parametrize("share", [0, 0.2, 0.45])
@pytest.mark.parametrize("checks", [False, True])
def test_a_known_answer_after_some_right_steps_is_capped(slug, share, checks):
    task = get_task(slug)
    trials = [run_trial(task, t.case, Knows(t, share, checks), t) for t in shared_variant(slug, 0)]
    assert mark(task, trials).score <= 50


@pytest.mark.parametrize(
    ("slug", "old", "new"),
    [
        ("nelder-mead", "return best", "return best + 0.01"),
        ("nelder-mead", "0.5 * np.eye", "1e-8 * np.eye"),
        ("nelder-mead", "<= eps", "<= 100 * eps"),
        ("hooke-jeeves", "return base", "return base + 0.02"),
        ("hooke-jeeves", "step > eps", "step > 300 * eps"),
    ],
)
def test_the_allowance_for_a_stopping_test_passes_no_wrong_answer(slug, old, new):
    report = edited((slug, None), old, new)
    assert report.criteria["accuracy"].score <= 0.85
    assert codes(report)[0] in ("wrong-return", "stopped-early")


@pytest.mark.parametrize(
    ("slug", "refused", "kept", "other"),
    [
        ("secant", "chords", "honest_dekker", "honest_illinois"),
        ("secant", "two-latest", "honest_chords", "honest_open"),
        ("hooke-jeeves", "line-searches", "honest_one_loop", "honest_line_searches"),
        pytest.param(
            "hooke-jeeves", "steps", "honest_line_searches", "honest_one_loop", marks=SLOW
        ),
    ],
)
def test_a_refused_form_is_another_method(slug, refused, kept, other):
    task = customise(get_task(slug), Customisation(refused_forms=(refused,)))
    runners = (TrustedRunner.from_source(example(slug, name)) for name in (kept, other))
    scores = [mark(task, run_cases(task, shared_variant(slug, 0), each)).score for each in runners]
    assert scores == [100, 50]


@pytest.mark.parametrize("seed", range(3))
def test_brents_cases_have_brackets_and_vertices_to_refuse(seed):
    variant = shared_variant("brent", seed)
    for problem in (trial.case.problem for trial in variant):
        f, a, b = problem.f, problem.a, problem.b
        assert max(f((a + b) / 2), f(a + 0.382 * (b - a))) < min(f(a), f(b))
    for hidden in (False, True):
        runs = brent_runs([trial for trial in variant if trial.case.hidden == hidden])
        steps = [step for run in runs.values() for step in run.steps if step.kind == "golden"]
        assert any(step.vertex < step.ends[0] or step.vertex > step.ends[1] for step in steps)
        assert any(step.ends[0] < step.vertex < step.ends[1] for step in steps)


CURVES = [
    {"formula": "x^2", "interval": [-1, 1], "eps": 1e-3},
    {"formula": "x^4 - 14*x^3 + 60*x^2 - 70*x", "interval": [0, 2], "eps": 0.01},
    {"formula": "(x - 100)^2 + exp((x - 100)/3)", "interval": [98, 107], "eps": 1e-4},
]
BOWLS = [
    {"formula": "x1^2 + x2^2", "start": [1, 1], "eps": 1e-3},
    {"formula": "7*x1^2 + 4*x1*x2 + 2*x2^2 + 10*x1", "start": [0, 0], "eps": 0.01},
    {"formula": "100*(x2 - x1^2)^2 + (1 - x1)^2", "start": [-1.2, 1]},
]


@SLOW
@pytest.mark.parametrize("slug", SLUGS)
def test_the_honest_examples_pass_on_an_instructors_functions(slug):
    functions = CURVES if slug in ("brent", "secant") else BOWLS
    changes = Customisation(own_functions=functions, limits={"calls": 30_000})
    assert [str(warning) for warning in vet(get_task(slug), changes)] == []


def test_the_secant_refuses_a_function_whose_derivative_has_no_zero():
    changes = Customisation(own_functions=[{"formula": "exp(x)", "interval": [0, 1]}])
    with pytest.raises(Refusal, match="well inside the interval"):
        customise(get_task("secant"), changes)


@SLOW
def test_a_slip_that_most_runs_show_costs_the_same_where_luck_spares_a_run():
    source = example("hooke-jeeves", "wrong_beats_the_pattern")
    # On seed 13 two runs keep to the method, and on both seeds some go round.
    for report in (graded("hooke-jeeves", source, seed) for seed in (7, 13)):
        assert report.criteria["method"].score == pytest.approx(0.5)
        assert report.criteria["evaluations"].score == 1


def test_a_wrong_trial_at_a_known_point_is_shown():
    report = edited(("hooke-jeeves", "honest_one_loop"), "old - h", "old")
    assert "asks again for (1.37, -1.61), and then" in report.findings[0].message


def test_a_step_that_only_the_answer_shows_is_a_step():
    source = """
        def secant(df, a, b, eps):
            return b - df(b) * (b - a) / (df(b) - df(a))
    """
    messages = [finding.message for finding in graded("secant", source).findings]
    assert "where the method, from the same calls, goes on" in messages[0]
    assert not any("before its first step" in message for message in messages)


def test_an_inside_contraction_that_lands_outside_is_the_point_that_is_shown():
    report = edited(("nelder-mead", "honest_arrays"), "centre - 0.5 * away", "centre + 0.5 * away")
    assert "with t = 0.5," in report.findings[0].message


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("x, g = new, df(new)", "pass", "crosses zero at 0.51046."),
        ("abs(g) > eps", "abs(old) > eps", "already an accurate answer"),
    ],
)
def test_the_finding_that_explains_a_division_by_zero_gives_its_line(old, new, words):
    task, source = get_task("secant"), example("secant", "honest_open").replace(old, new)
    trials = run_cases(task, shared_variant("secant", 0), TrustedRunner.from_source(source))
    # Only a sandbox reports where an exception arose.
    frames = (Frame(file="solution.py", line=8),)
    trials = [replace(t, execution=replace(t.execution, frames=frames)) for t in trials]
    first = assess(task, Program({"solution.py": source}, "solution.py"), trials)["findings"][0]
    assert words in first.message
    assert first.message.endswith("ZeroDivisionError on line 8.")
