"""A seed's variant of a task: its cases, each with the reference solver's trial."""

import zlib
from dataclasses import replace

import numpy as np

from reference.cases import Case, Family
from reference.task import Task
from worker.checks import judge
from worker.trial import Trial, run_trial
from worker.trusted import TrustedRunner

MAX_DRAWS = 50
# The most wasteful honest line search takes about four times the reference's calls.
CALL_MARGIN = 5


class UnsolvableTask(Exception):
    """The reference solver fails the task's own cases: our fault, never the student's."""


def build_variant(task: Task, seed: int) -> list[Trial]:
    """Public cases first, so that nothing seen in a hidden case can be printed in a public one."""
    runner = TrustedRunner({each.name: task.solver(each.name) for each in task.signatures})
    trials = []
    for number, case in enumerate(task.public, start=1):
        trial = run_trial(task, replace(case, name=f"public-{number}"), runner)
        if not _passes(task, trial):
            raise UnsolvableTask(f"The reference solver fails public case {number} of {task.slug}.")
        trials.append(trial)
    families = [family for family in task.hidden for _ in range(family.count)]
    for number, family in enumerate(families, start=1):
        rng = np.random.default_rng([zlib.crc32(task.slug.encode()), number, seed])
        trials.append(_draw(task, family, f"hidden-{number}", rng, runner))
    return trials


def _draw(
    task: Task, family: Family, name: str, rng: np.random.Generator, runner: TrustedRunner
) -> Trial:
    for _ in range(MAX_DRAWS):
        case: Case = replace(family.draw(rng), name=name, hidden=True)
        trial = run_trial(task, case, runner)
        if _passes(task, trial):
            return trial
    raise UnsolvableTask(f"The reference solver fails {MAX_DRAWS} draws of {name} of {task.slug}.")


def _passes(task: Task, trial: Trial) -> bool:
    within_limit = len(trial.log) * CALL_MARGIN <= task.limits.calls
    return trial.answered and within_limit and judge(task, "accuracy", [trial]).mark(trial) == 1
