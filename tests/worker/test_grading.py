"""Uploads through the real sandboxes."""

from contextlib import contextmanager
from dataclasses import replace

import pytest

from reference.cases import Family
from reference.catalogue import all_tasks, get_task
from reference.examples import Role, examples_of
from reference.own_tasks.building import build_task
from tests.graded import codes, example
from tests.own_solvers import NEWTON, definition
from worker.grading import grade
from worker.intake import Upload

GOLDEN = get_task("golden-section")
HEAD = "import sys, time\n\ndef golden_section(f, a, b, eps):\n"


def report_of(sandbox, source, task=GOLDEN, seed=3):
    return grade(task, Upload("lab 1.py", source.encode()), seed=seed, sandbox=sandbox)


def with_limits(**limits):
    return replace(GOLDEN, limits=GOLDEN.limits.model_copy(update=limits))


def wrapped(prelude):
    """A right solution that first runs `prelude`, which stands on line 4."""
    honest = GOLDEN.reference_source().replace("def golden_section(", "def honest(")
    return f"{HEAD}    {prelude}\n    return honest(f, a, b, eps)\n{honest}"


@pytest.mark.slow
@pytest.mark.parametrize("task", all_tasks(), ids=lambda task: task.slug)
def test_the_reference_scores_100_and_the_starter_0(request, task):
    """Neighbours in the course take turns, so each family of tasks meets both sandboxes."""
    sandbox = request.getfixturevalue(("local_sandbox", "docker_sandbox")[task.position % 2])
    report = report_of(sandbox, task.reference_source(), task)
    assert (report.score, report.findings, report.sandbox) == (100, (), sandbox.name)
    assert sum(case.hidden for case in report.cases) >= 10
    starter = report_of(sandbox, task.starter(), task)
    assert (starter.status, starter.score) == ("graded", 0)


@pytest.mark.slow
@pytest.mark.parametrize("slug", ["random-descent", "sgd", "metropolis", "annealing"])
def test_a_stochastic_task_gives_the_same_report_again(local_sandbox, slug):
    task = get_task(slug)
    source = next(each.source for each in examples_of(task) if each.role is Role.WRONG)
    first, again, other = (
        report_of(local_sandbox, source, task, seed).model_dump(exclude={"seconds", "seed"})
        for seed in (5, 5, 6)
    )
    assert first == again != other


@pytest.mark.parametrize(
    "line",
    ["from scipy.optimize import golden", "from scipy import optimize", "import cvxpy"],
)
def test_a_ready_solver_is_refused(local_sandbox, line):
    report = report_of(local_sandbox, wrapped(line))
    assert (report.score, codes(report)) == (0, ["forbidden-import"])
    assert report.findings[0].location.line == 4


def test_linear_algebra_is_allowed(local_sandbox):
    assert report_of(local_sandbox, wrapped("import scipy.linalg, numpy.linalg")).score == 100


def test_the_log_catches_a_solver_borrowed_past_the_policy(local_sandbox):
    source = """
from scipy.optimize import minimize
def steepest_descent(f, grad, x0, eps):
    return minimize(f, x0, jac=grad, method="CG", tol=eps / 10)
"""
    task = replace(get_task("steepest-descent"), forbidden_imports=())
    report = report_of(local_sandbox, source, task)
    assert (report.score, codes(report)[0]) == (50, "wrong-method")


def test_both_sandboxes_give_the_same_report(local_sandbox, docker_sandbox):
    source, task = example("newton", "wrong_half_step"), get_task("newton")
    local, docker = (
        report_of(sandbox, source, task).model_dump(exclude={"seconds", "sandbox"})
        for sandbox in (local_sandbox, docker_sandbox)
    )
    assert local == docker


@pytest.mark.parametrize(
    ("source", "code", "line"),
    [
        (HEAD + "    return (a +\n", "syntax-error", 4),
        ("x = 1\nreturn x\n", "syntax-error", 2),
        ("def golden(f, a, b, eps): ...", "missing-function", 1),
        ("", "missing-function", None),
        ("x = 0\ny = 1 / x\n" + HEAD + "    return a + y", "exception", 2),
    ],
)
def test_a_file_that_cannot_be_loaded_is_rejected(sandbox, source, code, line):
    report = report_of(sandbox, source)
    (finding,) = report.findings
    assert (report.status, report.score, finding.code) == ("rejected", 0, code)
    assert (finding.location and finding.location.line) == line


@pytest.mark.parametrize(
    ("body", "code", "said", "line"),
    [
        ("return a / 0", "exception", "ZeroDivisionError", 4),
        ("f(a); return float('nan')", "bad-return", "NaN", None),
        ("f(a)", "bad-return", "None", None),
        ("sys.exit(0)", "exception", "sys.exit", 4),
        ("while True: f(a)", "call-limit", "2000 calls", 4),
        ("while True: print('x' * 999)", "output-limit", "printed", 4),
        ("x = [bytearray(10**7) for _ in iter(int, 1)]", "memory-limit", "memory", 4),
    ],
)
def test_a_failure_is_named_with_its_line(sandbox, body, code, said, line):
    report = report_of(sandbox, f"{HEAD}    {body}\n", with_limits(memory_mb=64))
    finding = next(each for each in report.findings if each.code == code)
    assert (report.status, report.score) == ("graded", 0)
    assert said in finding.message
    assert (finding.location and finding.location.line) == line
    assert line is None or (finding.location.file, finding.location.source) == ("lab 1.py", body)


def test_a_hang_in_one_case_leaves_the_others_graded(sandbox):
    report = report_of(sandbox, wrapped("while eps == 0.05: pass"))
    assert [case.outcome for case in report.cases] == ["timeout"] + ["solved"] * 14
    assert (report.score, codes(report)) == (93.3, ["never-calls", "timeout"])
    assert report.findings[0].location.line == 4


def test_a_submission_that_hangs_everywhere_is_cut_short(sandbox):
    report = report_of(sandbox, HEAD + "    time.sleep(999)", with_limits(wall_seconds=0.3))
    outcomes = [case.outcome for case in report.cases]
    assert set(outcomes) == {"timeout", "skipped"}
    assert outcomes.count("timeout") <= 4
    assert codes(report) == ["never-calls", "timeout", "skipped"]


def test_nothing_made_in_a_hidden_case_reaches_the_student(local_sandbox):
    leak = "if a != int(a): print(s := 'leak'.upper()); raise type(s, (Exception,), {})(s)"
    report = report_of(local_sandbox, wrapped(leak))
    assert "LEAK" in report.model_dump_json()
    shown = report.for_student()
    assert "LEAK" not in shown.model_dump_json()
    assert (shown.seed, shown.findings[0].location.line) == (None, 4)
    assert all((case.detail is None) == case.hidden for case in shown.cases)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_a_file_saved_on_windows_gets_the_same_grade(local_sandbox, encoding):
    source = wrapped("шаг = 1  # золотое сечение").replace("\n", "\r\n")
    upload = Upload("лаба.py", source.encode(encoding, errors="replace"))
    assert grade(GOLDEN, upload, seed=3, sandbox=local_sandbox).score == 100


def test_no_case_is_drawn_for_a_file_that_cannot_be_loaded(local_sandbox):
    drawn = []

    def draw(rng):
        drawn.append(rng)
        return GOLDEN.hidden[0].draw(rng)

    task = replace(GOLDEN, hidden=(Family(draw),))
    broken = "RATIO = 1 / 0\n\ndef golden_section(f, a, b, eps):\n    return RATIO * f(a)\n"
    assert (report_of(local_sandbox, broken, task).status, drawn) == ("rejected", [])
    assert report_of(local_sandbox, wrapped("pass"), task).status == "graded"
    assert len(drawn) == 1


def test_an_uploaded_solver_has_left_its_sandbox_before_the_student_gets_one(local_sandbox):
    events = []

    class Watched:
        name = local_sandbox.name

        @contextmanager
        def open(self, program, limits):
            events.append("open")
            with local_sandbox.open(program, limits) as runner:
                yield runner
            events.append("close")

    task = build_task("own-descend", definition(NEWTON))
    assert report_of(Watched(), NEWTON, task, seed=None).score == 100
    assert events == ["open", "close"] * 2
