"""A seed's variant of a task: its cases, each with the reference solver's trial.

A lab's numbered variant is another thing, and only one of these cases.
"""

import zlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reference.cases import Case, Family
from reference.checks import judge
from reference.problems.nearby import NearbyDraws
from reference.refusal import Refusal
from reference.task import Task
from reference.text import Text, say
from worker.running.execution import Ending
from worker.running.trials import ExecutedTrial, run_trial
from worker.running.trusted import TrustedRunner

MAX_DRAWS = 50
# The most wasteful honest line search takes about four times the reference's calls.
CALL_MARGIN = 5

Solve = Callable[[Task, Case], ExecutedTrial]
"""Runs a task's reference solver. An uploaded one brings its own way, through a sandbox."""


class UnsolvableTask(Exception):
    """The reference solver fails the task's own cases: our fault, never the student's."""

    def __init__(self, case: str, reason: Text, trial: ExecutedTrial | None = None) -> None:
        self.trial = trial
        self.text = say("Case {case}: {reason}", case=case, reason=reason)
        super().__init__(self.text)


def reference_trial(task: Task, case: Case) -> ExecutedTrial:
    name = task.signature_for(case).name
    return run_trial(task, case, TrustedRunner({name: task.solver(name)}, seeds=False))


def build_variant(task: Task, seed: int) -> list[ExecutedTrial]:
    """Public cases first, so that nothing seen in a hidden case can be printed in a public one."""
    return [*public_trials(task), *hidden_trials(task, seed)]


def public_cases(task: Task) -> list[Case]:
    """Under their names in a report. A lab's variant has brought its own."""
    numbered = enumerate(task.public, start=1)
    return [replace(case, name=case.name or f"public-{number}") for number, case in numbered]


def public_trials(task: Task, solve: Solve = reference_trial) -> list[ExecutedTrial]:
    return [public_trial(task, case, solve) for case in public_cases(task)]


def public_trial(task: Task, case: Case, solve: Solve = reference_trial) -> ExecutedTrial:
    trial = solve(task, case)
    if reason := shortcoming(task, trial):
        raise UnsolvableTask(case.name, reason, trial)
    return trial


def hidden_trials(task: Task, seed: int, solve: Solve = reference_trial) -> list[ExecutedTrial]:
    """Shuffled, so that a case's place in the run tells nothing of its answer."""
    families = [family for family in task.hidden for _ in range(family.count)]
    slug = zlib.crc32(task.slug.encode())
    order = np.random.default_rng([slug, 0, seed]).permutation(len(families)).tolist()
    rngs = [_generator(family, [slug, k + 1], seed) for k, family in enumerate(families)]
    return [
        _draw(task, families[k], f"hidden-{place}", rngs[k], solve)
        for place, k in enumerate(order, start=1)
    ]


def _generator(family: Family, slot: list[int], seed: int) -> np.random.Generator:
    own = np.random.default_rng([*slot, seed])
    # A seed sequence ignores trailing zeros, so the slot alone would repeat seed 0's numbers.
    return NearbyDraws([0, *slot], own) if family.steady else own


def shortcoming(task: Task, trial: ExecutedTrial) -> Text | None:
    """Why the reference's trial does not make its case fit for students."""
    if trial.execution and trial.execution.ending is Ending.CALL_LIMIT:
        return say("The reference solver does not stop within {limit} calls.", limit=len(trial.log))
    if not trial.answered or judge(task, "accuracy", [trial]).mark(trial) < 1:
        return say("The reference solver does not reach an accurate answer.")
    if len(trial.log) * CALL_MARGIN > task.limits.calls:
        return say(
            "The reference solver needs {calls} calls, so the limit must be at least {limit}.",
            calls=len(trial.log),
            limit=len(trial.log) * CALL_MARGIN,
        )
    return None


def _draw(
    task: Task, family: Family, name: str, rng: np.random.Generator, solve: Solve
) -> ExecutedTrial:
    trial = None
    for _ in range(MAX_DRAWS):
        try:
            trial = solve(task, replace(family.draw(rng), name=name, hidden=True))
        except Refusal as refusal:
            reason = refusal.text
            continue
        if (found := shortcoming(task, trial)) is None:
            return trial
        reason = found
    raise UnsolvableTask(name, reason, trial)
