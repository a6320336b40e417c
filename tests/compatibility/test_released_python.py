"""Programs and tasks that were written against the first release keep working."""

import importlib
import inspect
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import optgrade_compat
from reference.catalogue import get_task
from tests.compatibility.optimal_step.task import TASK
from worker.marking.verification import verify
from worker.plots.traces import trace_of
from worker.running.variant import build_variant

HERE = Path(__file__).parent
LAYERS = ["grader", "assignments", "worker", "reference"]
# What commit 3a4a6ff gives on seeds 0, 1 and 2.
RELEASED_GRADES = {
    "reference": [(100.0,), (100.0,), (100.0,)],
    "honest_loop": [(100.0,), (100.0,), (100.0,)],
    "impostor_momentum": [(50.0, "wrong-method"), (50.0, "wrong-method"), (50.0, "wrong-method")],
    "wrong_half": [
        (52.9, "half-step", "slow-convergence", "too-many-evaluations"),
        (51.8, "half-step", "slow-convergence", "too-many-evaluations"),
        (55.7, "half-step", "slow-convergence", "too-many-evaluations"),
    ],
    "wrong_twice": [
        (94.0, "repeated-evaluations"),
        (94.0, "repeated-evaluations"),
        (94.0, "repeated-evaluations"),
    ],
}


def test_every_released_module_can_be_imported():
    """In a process of its own, since some of them start Django or Celery."""
    modules = (HERE / "released_modules.txt").read_text().split()
    script = "import django, importlib, sys; django.setup()\n"
    script += "for name in sys.argv[1:]: importlib.import_module(name)"
    done = subprocess.run([sys.executable, "-c", script, *modules], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(("module", "name"), optgrade_compat.NAMES)
def test_a_name_that_moved_is_found_in_its_old_module(module, name):
    assert hasattr(importlib.import_module(module), name)


def test_an_old_path_gives_the_very_module_and_class():
    from worker.execution import Ending, Program

    from worker.intake import program
    from worker.running import execution
    from worker.sandbox import docker_engine
    from worker.sandbox.docker import engine

    assert (docker_engine, Program, Ending) == (engine, program.Program, execution.Ending)
    with pytest.raises(ImportError):
        from worker.execution import Absent  # noqa: F401


def test_no_old_path_leads_up_the_layers():
    def layer(path):
        return LAYERS.index(path.partition(".")[0])

    moves = [(old, home) for old, homes in optgrade_compat.MODULES.items() for home in homes]
    moves += [(old, home) for (old, _), home in optgrade_compat.NAMES.items() if "." in home]
    assert [move for move in moves if layer(move[1]) < layer(move[0])] == []


@pytest.mark.parametrize("line", (HERE / "released_checks.txt").read_text().splitlines())
def test_each_released_check_takes_its_released_options(line):
    from reference.task import check

    name, *options = line.split()
    function = check(name, **dict.fromkeys(options, 1)).function
    kept = set(options) - {"path", "q", "of", "theory"}
    inspect.signature(function).bind([], **dict.fromkeys(kept))


def test_an_unknown_check_is_refused_when_the_task_is_loaded():
    from reference.task import check

    with pytest.raises(LookupError, match=r"descent_rate\.cubic"):
        check("descent_rate.cubic")


def test_a_task_with_checks_named_by_strings_grades_the_same():
    grades = {
        record.example.name: [(run.score, *run.findings) for run in record.runs]
        for record in verify(TASK, range(3))
    }
    assert grades == RELEASED_GRADES


def test_its_plots_show_the_rate_that_its_checks_were_given():
    assert trace_of(TASK, build_variant(TASK, 0)[0]).ratio == pytest.approx(13.5 / 18.5)


@pytest.mark.parametrize(("refused", "passes"), [("two-probes", True), ("three-points", False)])
def test_a_check_named_by_a_string_gets_the_accepted_forms(refused, passes):
    from reference.task import AcceptedForms, check

    task = get_task("dichotomy")
    method = (check("interval_method.dichotomy", forms=AcceptedForms),)
    task = replace(task, criteria={**task.criteria, "method": method}, refused_forms={refused})
    assert verify(task, range(1))[0].passed is passes


def test_a_check_named_by_a_string_may_have_an_option_called_name():
    from reference.task import check

    task = get_task("lanczos")
    method = (check("krylov.products", **task.criteria["method"][0].options),)
    records = verify(replace(task, criteria={**task.criteria, "method": method}), range(1))
    assert all(record.passed for record in records)


def test_a_step_rule_with_three_sets_of_constants_gets_its_three_public_rays():
    from reference.problems.rays import public_rays

    cases = public_rays({"c1": 0.1}, {"c1": 0.2}, {"c1": 0.3})
    assert [(list(case.arguments["d"]), case.arguments["c1"]) for case in cases] == [
        ([-10, 0], 0.1),
        ([-0.01, -0.02], 0.2),
        ([1, 1], 0.3),
    ]
