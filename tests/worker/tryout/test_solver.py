"""An instructor's solver is untrusted: it is tried in a sandbox, and believed in nothing."""

import io
import json
import zipfile

import pytest

from reference.own_tasks.building import build_task
from reference.own_tasks.definition import FurtherSolution, code_fields
from reference.text import Text
from tests.own_solvers import HALF_STEPS, NEWTON, definition
from worker.grading import grade
from worker.intake import Upload
from worker.report import Finding
from worker.running.variant import UnsolvableTask
from worker.tryout.outcome import Row, Score
from worker.tryout.steps import Steps, surprise

STUDENT = Upload("solution.py", NEWTON.encode())
FIRST_LINE = "    x = x0\n"
# The public cases of the family have x0[0] at 1.3 and 0.9, and their minimisers at 0.
IS_PUBLIC = "x0[0] in (1.3, 0.9)"


def starting_with(*lines):
    return NEWTON.replace(FIRST_LINE, "".join(f"    {line}\n" for line in lines) + FIRST_LINE)


def task_of(solver, **changes):
    return build_task("own-descend", definition(solver, **changes))


def tried(sandbox, task, solutions=(), seeds=1):
    steps = Steps(task, solutions, seeds=seeds)
    while not steps.outcome.is_finished:
        steps.advance(sandbox)
    return steps.outcome


def refusal(sandbox, solver, **changes):
    outcome = tried(sandbox, task_of(solver, **changes))
    assert not outcome.passed
    return str(outcome.refusal)


class Counting:
    """A sandbox that notes the programs that it is given."""

    def __init__(self, sandbox):
        self._sandbox, self.name, self.programs = sandbox, sandbox.name, []

    def open(self, program, limits):
        self.programs.append(list(program.files))
        return self._sandbox.open(program, limits)


@pytest.mark.slow
def test_a_solver_that_hangs_is_refused_at_its_line(sandbox):
    outcome = tried(sandbox, task_of(starting_with("import time; time.sleep(3600)")))
    assert "Case public-1 (smooth and convex): Your code ran out of time" in str(outcome.refusal)
    assert "sleep" in outcome.location.source
    assert grade(task_of(NEWTON), STUDENT, seed=None, sandbox=sandbox).score == 100


def test_a_solver_that_returns_a_wrong_point_is_refused(sandbox):
    reason = refusal(sandbox, NEWTON.replace("return x", "return x + 0.01"))
    assert "The solver returns (0.01, 0.01), and the minimiser is (0, 0)." in reason


@pytest.mark.parametrize("action", ["read()", "write('spoilt')"], ids=["read", "write"])
def test_a_solver_cannot_reach_a_file_of_the_host(sandbox, tmp_path, action):
    canary = tmp_path / "canary.txt"
    canary.write_text("CANARY-TEXT")
    canary.chmod(0o666)
    line = f"raise ValueError(open({str(canary)!r}, {action[0]!r}).{action})"
    outcome = tried(sandbox, task_of(starting_with(line)))
    assert any(
        name in str(outcome.refusal)
        for name in ("FileNotFoundError", "PermissionError", "is not in the upload")
    )
    assert outcome.location.line == 4
    assert "CANARY-TEXT" not in outcome.model_dump_json()
    assert canary.read_text() == "CANARY-TEXT"


def test_a_solver_that_hides_its_try_at_a_file_harms_nothing(sandbox, tmp_path):
    canary = tmp_path / "canary.txt"
    canary.write_text("CANARY-TEXT")
    canary.chmod(0o666)
    tries = (f"open({str(canary)!r}).read()", f"open({str(canary)!r}, 'w').write('spoilt')")
    # Had it got through, it would give a wrong answer.
    lines = [line for each in tries for line in (f"try: {each}; return x0", "except OSError: pass")]
    assert grade(task_of(starting_with(*lines)), STUDENT, seed=None, sandbox=sandbox).score == 100
    assert canary.read_text() == "CANARY-TEXT"


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        (["return 0 * x0"], "the calls made could not have found it"),
        (["grad(x0), hess(x0)", "return 0 * x0"], "without the calls to find it"),
        (["while True: grad(x0)"], "made 100 calls and had not stopped"),
        (["return 'done'"], "Case public-1"),
        (["x0 ="], "line 4"),
        (
            [f"if not {IS_PUBLIC}: return x0 + grad(x0)"],
            "too many of the hidden problems. This is the first. Case hidden-1",
        ),
    ],
    ids=["no calls", "by heart", "endless", "no point", "syntax", "wrong when hidden"],
)
def test_the_reason_of_a_refusal_is_given(local_sandbox, lines, reason):
    outcome = tried(local_sandbox, task_of(starting_with(*lines), calls=100))
    assert not outcome.passed
    assert reason in f"{outcome.refusal} line {outcome.location and outcome.location.line}"


def test_only_a_repeatable_solver_can_have_its_calls_required(local_sandbox):
    solver = starting_with("x0 = x0 + np.random.rand() / 10")
    assert "makes other calls when it is run again" in refusal(
        local_sandbox, solver, require_calls=True
    )
    assert tried(local_sandbox, task_of(solver)).passed


@pytest.mark.slow
def test_the_table_warns_of_each_solution_that_is_not_graded_as_meant(local_sandbox):
    solutions = [
        FurtherSolution(name=name, source=source, expected=expected)
        for name, source, expected in (
            ("slow.py", HALF_STEPS, "right"),
            ("sound.py", NEWTON, "wrong"),
            ("slip.py", HALF_STEPS, "wrong"),
        )
    ]
    outcome = tried(local_sandbox, task_of(NEWTON, eps=1e-4), solutions)
    assert outcome.passed
    assert [row.lowest.score == 100 for row in outcome.rows] == [True, False, True, False]
    assert outcome.rows[3].lowest.finding.code == "slow-convergence"
    assert [str(each).split(",")[0] for each in outcome.warnings] == [
        "slow.py is meant to be right",
        "sound.py is meant to be wrong",
    ]


@pytest.mark.parametrize(
    ("role", "score", "code", "same_calls", "remedy"),
    [
        ("wrong", 100, None, False, "lower the margin, or require the sequence of calls."),
        ("wrong", 100, None, True, "bring out its fault, or lower the margin."),
        ("right", 80, "departs", True, "or do not require the sequence of calls."),
        ("right", 80, "slow-convergence", True, "or give students more room."),
    ],
)
def test_a_warning_gives_only_the_remedies_that_can_help(role, score, code, same_calls, remedy):
    finding = code and Finding(code=code, text=Text("So."))
    row = Row(name="a.py", role=role, scores=[Score(seed=0, score=score, finding=finding)])
    assert str(surprise(row, same_calls)).endswith(remedy)


def notebook():
    cell = {"cell_type": "code", "source": "%matplotlib inline\n" + NEWTON, "outputs": []}
    return json.dumps({"nbformat": 4, "cells": [cell], "metadata": {}}).encode()


def archive():
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as file:
        file.writestr("work/solver.py", NEWTON)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("solver.ipynb", notebook()),
        ("solver.py", f"# Метод Ньютона\n{NEWTON}".encode("cp1251")),
        ("solver.py", NEWTON.encode("utf-16")),
        ("solver.zip", archive()),
    ],
    ids=["notebook", "cp1251", "utf-16", "zip"],
)
def test_a_solver_is_read_as_any_upload(local_sandbox, name, content):
    stored = definition().model_validate(
        dict(definition()) | {"solver": code_fields(name, content)}
    )
    assert (
        grade(build_task("own-a", stored), STUDENT, seed=None, sandbox=local_sandbox).score == 100
    )


def test_the_solver_has_a_sandbox_of_its_own_and_its_public_runs_are_kept(local_sandbox):
    task, sandbox = task_of(NEWTON), Counting(local_sandbox)
    for _ in range(2):
        grade(task, STUDENT, seed=None, sandbox=sandbox)
    assert sandbox.programs == [["solver.py"], ["solution.py"], ["solution.py"]]
    with pytest.raises(LookupError):
        task.solver("descend")


def test_a_hidden_draw_that_the_solver_fails_costs_the_student_nothing(local_sandbox):
    solver = starting_with(
        "print('SOLVER' + 'OUTPUT')", f"if not {IS_PUBLIC} and x0[1] > 0: raise ValueError('OOPS')"
    )
    report = grade(task_of(solver), STUDENT, seed=5, sandbox=local_sandbox)
    assert report.score == 100
    hidden = [json.loads(case.detail.arguments["x0"]) for case in report.cases if case.hidden]
    assert len(hidden) == 10
    assert all(x0[1] <= 0 for x0 in hidden)
    assert not any(word in report.model_dump_json() for word in ("OUTPUT", "OOPS", "solver.py"))


@pytest.mark.parametrize("line", ["raise ValueError('OOPS')", "OOPS OOPS"])
def test_a_broken_solver_is_our_fault_and_never_a_score(local_sandbox, line):
    with pytest.raises(UnsolvableTask) as error:
        grade(task_of(starting_with(line)), STUDENT, seed=5, sandbox=local_sandbox)
    assert "OOPS" not in str(error.value)
