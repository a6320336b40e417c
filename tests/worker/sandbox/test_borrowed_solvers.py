"""A forbidden solver is refused when it is called, by whatever name it came."""

import pytest

from reference.catalogue import get_task
from tests.graded import codes
from worker.grading import grade
from worker.intake import Upload
from worker.intake.program import Program
from worker.running.execution import Ending, Frame, Invocation
from worker.running.oracle import LoggingOracle

TASK = get_task("nnls")
HEAD = "import functools, sys, threading\nimport numpy as np\nimport scipy.signal, scipy.stats\n"
HEAD += "from scipy.signal._filter_design import optimize\nA, b = np.eye(2), np.ones(2)\n"
CALLS = {
    "reexported": "optimize.nnls(A, b)",
    "from_the_table": "sys.modules['scipy.' + 'optimize'].minimize(np.sum, b)",
    "partial": "functools.partial(optimize.lsq_linear, A)(b)",
    "passed_on": "np.vectorize(optimize.brentq)(np.sin, 3, 4)",
    "compiled": "optimize._zeros._brentq(np.sin, 3.0, 4.0, 1e-9, 1e-9, 99, (), False, True)",
    "unwatched": "sys.setprofile(None), optimize.nnls(A, b)",
}
HONEST = "float(scipy.stats.norm.ppf(0.9) + scipy.stats.exponnorm.ppf(0.9, 1.5))"


@pytest.fixture(scope="module")
def run(sandbox):
    source = HEAD + "".join(f"def {name}(): return {call}\n" for name, call in CALLS.items())
    source += f"def honest(): return {HONEST}\n"
    program = Program({"main.py": source}, "main.py", TASK.forbidden_imports)
    with sandbox.open(program, TASK.limits) as runner:
        yield lambda name: runner.run(Invocation(name, (), TASK.limits), LoggingOracle({}, 1))


@pytest.mark.parametrize("name", CALLS)
def test_the_call_is_refused_on_its_line(run, name):
    execution = run(name)
    assert execution.ending is Ending.FORBIDDEN_IMPORT
    assert execution.error_message.startswith("scipy.optimize")
    assert execution.frames[-1] == Frame("main.py", 6 + list(CALLS).index(name))


def test_a_library_may_call_it_for_its_own_ends(run):
    assert run("honest").value == pytest.approx(1.28155 + 3.78705, abs=0.01)


def test_a_borrowed_solver_scores_nothing_and_own_work_beside_it_everything(local_sandbox):
    borrowed = "def nnls(A, b):\n    return optimize.nnls(A, b)[0]\n"
    own = TASK.reference_source().replace("def nnls(", "def solve(")
    own += "def nnls(A, b):\n    return solve(A, b) * bool(optimize)\n"
    reports = [
        grade(TASK, Upload("a.py", (HEAD + source).encode()), seed=1, sandbox=local_sandbox)
        for source in (borrowed, own)
    ]
    assert [(each.score, codes(each)) for each in reports] == [(0, ["forbidden-import"]), (100, [])]
