import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

from reference.catalogue import get_task
from reference.examples import Example, Role
from reference.limits import Limits
from reference.mutants import Kind, Mutant
from worker.marking.mutation import bench
from worker.marking.mutation.bench import Bench, Grading
from worker.marking.mutation.runner import trials_of
from worker.marking.mutation.tally import Fate, MutantRecord, Tally, is_bare
from worker.running.execution import Ending, Frame
from worker.running.variant import build_variant

TASK = get_task("golden-section")
HEADING = "def golden_section(f, a, b, eps):\n"


@pytest.fixture(scope="module")
def variant():
    return build_variant(TASK, 0)[:4]


def endings(variant, body, task=TASK, **options):
    trials = trials_of(task, variant, HEADING + body, **options)
    return [trial.execution and trial.execution.ending for trial in trials]


def mutant(source):
    return Mutant("id", "reference", Kind.SIGN, 1, "", source)


def test_an_endless_loop_ends_on_its_line_and_later_cases_are_skipped(variant):
    body = "    f(a)\n    while a < b:\n        pass\n"
    assert endings(variant, body) == [Ending.TIMEOUT] * 2 + [None] * 2
    assert endings(variant, body, whole=True) == [Ending.TIMEOUT] * 4
    (trial,) = trials_of(TASK, variant[:1], HEADING + body)
    assert trial.execution.frames == (Frame("solution.py", 3),)


def test_a_long_run_that_keeps_calling_ends_at_the_call_limit(variant):
    body = "    while True:\n        f(a)\n        for _ in range(50): pass\n"
    assert endings(variant[:1], body) == [Ending.CALL_LIMIT]


def test_the_timer_ends_a_loop_that_has_no_tick(variant):
    task = replace(TASK, limits=Limits(cpu_seconds=0.05, calls=1))
    assert endings(variant[:1], "    return [0 for _ in iter(int, 1) if _]", task) == [
        Ending.TIMEOUT
    ]


def test_endless_recursion_is_an_exception(variant):
    assert endings(variant[:1], "    return golden_section(f, a, b, eps)") == [Ending.EXCEPTION]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits the address space")
def test_memory_is_limited_during_a_case_alone(variant):
    assert endings(variant[:1], "    return len(bytes(2**30))") == [Ending.MEMORY_LIMIT]
    assert len(bytes(2**30)) == 2**30


def test_a_mutant_is_compared_with_its_parent_and_its_findings_have_lines(monkeypatch):
    source = TASK.reference_source()
    stand = Bench(TASK, 0, [Example("reference", Role.HONEST, source, None)], whole=False)

    def record(text):
        return MutantRecord(mutant(text), [stand.grade(mutant(text))])

    wrapper = f"{source}\nright = golden_section\n{HEADING}    return "
    assert record(source).fate is Fate.EQUIVALENT
    assert record(wrapper + "right(f, a, b, eps) + eps / 1000").fate is Fate.OTHER_ANSWER
    assert record(wrapper + "right(f, a, b, eps * 0.8)").fate is Fate.SURVIVOR
    broken = record(HEADING + "    return a[0]")
    assert broken.fate is Fate.MARKED_DOWN
    assert broken.first_finding.location.source == "return a[0]"

    monkeypatch.setattr(bench, "assess", lambda *_: 1 / 0)
    failed = record(source)
    assert "ZeroDivisionError" in failed.gradings[0].error
    assert not Tally(TASK.slug, 1, [failed]).passed


@pytest.mark.parametrize(
    ("code", "message", "case", "bare"),
    [
        ("call-limit", "Your code made 2000 calls.", None, True),
        ("bad-return", "The function returned NaN or infinity.", None, True),
        ("bad-return", "The function returned None.", None, False),
        ("wrong-method", "Only 3 of 40 steps follow it.", None, True),
        ("wrong-method", "Only 3 of 40 steps follow it.", "public-1", False),
    ],
)
def test_what_is_bare(code, message, case, bare):
    assert is_bare(SimpleNamespace(code=code, message=message, case=case)) is bare


def test_a_task_passes_with_one_bare_mutant_in_twenty():
    def record(code, *scores):
        findings = (SimpleNamespace(code=code, message=""),)
        return MutantRecord(
            mutant(""), [Grading(0, False, False, False, s, findings) for s in scores]
        )

    records = [record("timeout", 100, 50), *[record("uphill", 40, 50)] * 19]
    assert Tally("task", 2, records).passed
    assert Tally("task", 2, records).steady_share == 0.95
    assert not Tally("task", 2, records[:-1]).passed
