"""Model-written labs that know nothing of the tasks' signatures are graded at the second upload."""

import json
import re
from pathlib import Path
from textwrap import dedent

import pytest

from reference.catalogue import all_tasks, get_task
from reference.examples import subjects
from tests.worker.intake.packing import notebook
from tests.worker.loading.labs import TASK, lab, upload
from tests.worker.loading.student import follow
from worker.grading import grade
from worker.intake import Rejection, read_program
from worker.marking.failures import as_run
from worker.running.trials import run_trial

LABS = sorted(Path(__file__).with_name("unseen").iterdir())


def refusal(work, task=TASK):
    with pytest.raises(Rejection) as caught:
        read_program(upload(work), task.signatures, task.forbidden_imports)
    return caught.value.finding


def first_finding(sandbox, work):
    return grade(TASK, upload(work), seed=1, sandbox=sandbox).findings[0]


@pytest.mark.parametrize("path", LABS, ids=lambda path: path.name)
def test_following_the_message_is_enough(local_sandbox, path):
    source = path.read_text(encoding="utf-8")
    task = get_task(re.match(r"# task: (.*)", source)[1])
    by_hand = {int(n): text for n, text in re.findall(r"^# line (\d+): ?(.*)", source, re.M)}
    lines = enumerate(source.split("\n"), 1)
    by_hand |= {n: line.partition("  # becomes:")[2] for n, line in lines if "# becomes:" in line}
    message = refusal(source, task).message
    print(message)
    assert all(each in message for each in re.findall(r"^# says: (.*)", source, re.M))
    assert not any(each in message for each in re.findall(r"^# never: (.*)", source, re.M))
    mended = upload(follow(source, message, by_hand))
    program = read_program(mended, task.signatures, task.forbidden_imports)
    case = task.public[0]
    with local_sandbox.open(program, task.limits) as runner:
        trial = run_trial(task, case, runner)
    assert trial.answered, trial.execution
    if "eps" in case.arguments or "steps" not in case.arguments:
        tolerance = 100 * case.arguments.get("eps", 1e-9)
        assert trial.answer == pytest.approx(case.expected, abs=tolerance)
    else:
        # A fixed number of steps does not reach the minimiser.
        assert grade(task, mended, seed=None, sandbox=local_sandbox).score == 100
    assert [each for each in as_run(program, [trial]).review() if not each.remark] == []


def test_reordered_parameters_get_a_wrapper_of_two_lines():
    message = refusal(
        "def gss(tol, hi, lo, func):\n    while hi - lo > tol: func(lo)\n    return lo"
    ).message
    assert "\ndef golden_section(f, a, b, eps):\n    return gss(eps, b, a, f)\n\n" in message


def test_a_wrapper_comes_with_the_words_to_correct_it():
    text = "def gss(func, lo, hi, odd):\n    while lo < hi: lo += func(lo) * odd\n    return lo"
    check = refusal(text.replace("odd):", "odd, verbose):")).message.partition("is a guess")[2]
    for said in (
        "adjust it where the guess is wrong",
        "a is the left end of the interval. It goes to your lo.",
        "eps is the tolerance of the stopping test. It goes to your odd.",
        "The task gives nothing for your verbose. It gets False",
        "must return the minimiser x as one number",
    ):
        assert said in check


def test_none_is_not_passed_for_what_the_method_uses():
    text = lab(start="for each in hooks: each()").replace(
        "golden_section(f, a, b, eps)", "search(f, a, b, eps, hooks)"
    )
    message = refusal(text).message
    assert "None" not in message and "hooks must get what it gets in your own run" in message


def test_every_function_of_a_task_is_asked_for_at_once():
    message = refusal("def box(x, lo, hi): return x", get_task("projections")).message
    assert all(each.name in message for each in get_task("projections").signatures)


def test_all_syntax_faults_are_listed_with_the_signature():
    text = "def golden_section(a, b)\n\xa0   a = 1\n    while a = b:\n\xa0       print(“a”)"
    finding = refusal(text)
    assert finding.code == "syntax-error"
    for said in ("Lines 2, 4: ", "Line 1: Python", "Line 3: Python", 'Type " in', "too few"):
        assert said in finding.message


def test_a_function_in_a_markdown_cell():
    document = json.loads(notebook("import math"))
    document["cells"][0]["source"] = f"The method:\n```python\n{lab()}```"
    finding = refusal(json.dumps(document))
    assert (finding.code, finding.location.cell) == ("missing-function", 1)
    assert "Cell 1 is a Markdown or raw cell" in finding.message
    assert "wrapper" not in finding.message


def test_a_library_function_of_the_tasks_name_does_not_hide_the_students():
    text = "from scipy.optimize import newton\ndef my_newton(df, d2f, x):\n    while df(x): d2f(x)"
    assert "my_newton(grad, hess, x0)" in refusal(text, get_task("newton")).message


@pytest.mark.parametrize(
    ("top", "start", "said"),
    [
        ("from multiprocessing import Pool", "Pool(2).map(f, [a, b])", "other processes"),
        ("from scipy.misc import derivative", "derivative(f, a)", "removed scipy.misc.derivative"),
        ("import scipy as sc", "sc.sqrt(5)", "Write np.sqrt"),
    ],
)
def test_an_exception_comes_with_the_faults_behind_it(local_sandbox, top, start, said):
    message = first_finding(local_sandbox, lab(top, start=start, end="xrange(3); input()")).message
    assert said in message.partition("\n")[0]
    assert "range in place of xrange" in message and "Nobody can answer" in message


def test_a_global_f_in_a_helper_is_named_though_the_signature_fits(local_sandbox):
    text = lab("def f(x): return x * x\ndef value(x): return f(x)").replace("= f(", "= value(")
    message = first_finding(local_sandbox, text).message
    assert "value uses your own global f" in message
    assert grade(TASK, upload(follow(text, message)), seed=1, sandbox=local_sandbox).score == 100


OWN_F = "def f(x): return x * x\n"


def test_a_pasted_wrapper_is_not_wrapped_again(local_sandbox):
    text = lab(OWN_F, step="f(a)").replace("golden_section(f, ", "search(")
    mended = follow(text, refusal(text).message)
    assert read_program(upload(mended), TASK.signatures).review() == []
    finding = first_finding(local_sandbox, mended)
    assert finding.points and "\n" not in finding.message


def test_a_wrapper_that_lacks_a_line_is_told_that_line(local_sandbox):
    text = lab(OWN_F).replace("golden_section(f, ", "search(")
    text += "def golden_section(f, a, b, eps):\n    return search(a, b, eps)"
    message = first_finding(local_sandbox, text).message
    assert "Rename" not in message and "Add this wrapper" not in message
    assert grade(TASK, upload(follow(text, message)), seed=1, sandbox=local_sandbox).score == 100


def test_a_run_that_calls_the_given_f_is_not_told_that_it_uses_its_own(local_sandbox):
    text = lab(f"{OWN_F}def value(x): return f(x)", step="value(a)", result="x + 1")
    assert "own global" not in first_finding(local_sandbox, text).message


def test_a_wrapper_that_cannot_be_written_is_described():
    text = dedent("""
        class Point:
            def __init__(self, x, y): self.x, self.y = x, y
        def df(p): return Point(2 * p.x, 4 * p.y)
        def descent(df, start, eps):
            while df(start).x > eps: start = Point(start.x - 0.1 * df(start).x, start.y)
            return start
        descent(df, Point(1, 1), 0.01)
    """)
    message = refusal(text, get_task("gradient-constant")).message
    assert "Add this wrapper" not in message
    for said in ("start must be made from x0", "df must be made from grad", "eps must get: eps"):
        assert said in message


def test_bounds_are_not_the_start_and_a_temperature_is_not_a_count():
    text = """def anneal(func, bounds, hot, cold):
    x = [low for low, high in bounds]
    while hot > cold: hot = hot / 2 + 0 * func(x)
    return x
anneal(sum, [(-5, 5), (-5, 5)], 100, 0.5)"""
    message = refusal(text, get_task("annealing")).message
    assert "anneal(x0, f, [(-5, 5), (-5, 5)], 100, 0.5)" in message, message
    assert "Use steps, rng in place of your own values" in message


def test_a_count_of_steps_is_not_passed_for_adams_epsilon():
    text = """def adam(grad, x, lr, b1, b2, eps=1e-8, n_iter=9):
    for t in range(n_iter): x = x - lr * grad(x) / eps
    return x"""
    assert "beta2, n_iter=steps)" in refusal(text, get_task("adam")).message


@pytest.mark.slow
def test_no_example_of_the_catalogue_is_refused_and_none_trips_the_advice():
    tasks = all_tasks()
    for task, other in zip(tasks, tasks[7:] + tasks[:7], strict=True):
        for each in subjects(task):
            program = read_program(upload(each.source), task.signatures, task.forbidden_imports)
            if each.role.name == "HONEST":
                assert program.review() == [], (task.slug, each.name)
            is_sure = any(change.sure for change in program.review())
            assert is_sure == (each.name == "wrong_global_function"), (task.slug, each.name)
        assert "must define" in refusal(each.source, other).message


@pytest.mark.slow
def test_a_pool_is_explained_where_processes_can_start(docker_sandbox):
    text = lab("from multiprocessing import Pool", start="Pool(2).map(f, [a, b])")
    assert "other processes" in first_finding(docker_sandbox, text).message
