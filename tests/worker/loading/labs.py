"""A correct golden section with a student's habits around it, and one case of it run for real."""

from textwrap import dedent, indent

import pytest

from reference.catalogue import get_task
from tests.worker.intake.packing import zipped
from worker.intake import Upload, read_program
from worker.running.trials import run_trial

TASK = get_task("golden-section")
RATIO = "T = (5 ** 0.5 - 1) / 2\n"
SANDBOXES = ["local", pytest.param("docker", marks=pytest.mark.slow)]
_METHOD = """{top}
def golden_section(f, a, b, eps):
    rows = []
{start}
    t = {ratio}
    p, q = b - t * (b - a), a + t * (b - a)
    u, v = f(p), f(q)
    {loop}:
        if b - a <= eps:
            break
        rows.append((a, b))
{step}
        if u <= v:
            b, q, v = q, p, u
            p = b - t * (b - a)
            u = f(p)
        else:
            a, p, u = p, q, v
            q = a + t * (b - a)
            v = f(q)
    x = (a + b) / 2
{end}
    return {result}
{bottom}
"""


def lab(top="", *, start="", step="", end="", bottom="", ratio=RATIO[4:-1], **parts):
    blocks = {"start": (start, 4), "step": (step, 8), "end": (end, 4)}
    blocks |= {"top": (top, 0), "bottom": (bottom, 0)}
    texts = {name: indent(dedent(text), " " * depth) for name, (text, depth) in blocks.items()}
    return _METHOD.format(**{"loop": "while True", "result": "x", **parts}, ratio=ratio, **texts)


def upload(work):
    if isinstance(work, dict):
        return Upload("lab.zip", zipped(work))
    return Upload("lab.py", work.encode() if isinstance(work, str) else work)


def trials(sandbox, work, count=1):
    program = read_program(upload(work), TASK.signatures, TASK.forbidden_imports)
    with sandbox.open(program, TASK.limits) as runner:
        return [run_trial(TASK, TASK.public[0], runner) for _ in range(count)]


def assert_solves(sandbox, work, count=1):
    for trial in trials(sandbox, work, count):
        assert trial.answered, trial.execution
        assert abs(trial.answer - trial.case.expected) <= trial.case.arguments["eps"]
        assert "EXPERIMENT" not in trial.execution.output
