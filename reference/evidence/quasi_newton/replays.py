"""A quasi-Newton run beside the replay of one update."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.evidence.iterates.legible import legible, off_schedule
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import path_of
from reference.evidence.quasi_newton.start_probes import path_past_probes
from reference.evidence.quasi_newton.updates import Kind, Step, first_unexplained, replay_update
from reference.evidence.trial import Trial
from reference.methods.quasi_newton import Update
from reference.theory import Iterates


@dataclass(frozen=True)
class Replay:
    path: Path
    steps: list[Step]

    def numbers(self, kind: Kind) -> list[int]:
        return [step.number for step in self.steps if step.kind is kind]

    @cached_property
    def needless_skips(self) -> list[int]:
        return [s.number for s in self.steps if s.kind is Kind.SKIPPED and not s.unsafe]

    @cached_property
    def free_resets(self) -> list[int]:
        """Those that no safeguard calls for."""
        return [s.number for s in self.steps if s.kind is Kind.RESET and not s.unsafe]

    @cached_property
    def needless_resets(self) -> list[int]:
        return off_schedule(self.free_resets, self.path.problem.minimiser.size)


def replay_on_rays(trial: Trial, update: Update) -> Replay:
    if (key := ("replay on rays", update)) not in trial.derived:
        path = legible(path_past_probes(trial))
        trial.derived[key] = Replay(path, replay_update(path, update, trial.eps))
    replay: Replay = trial.derived[key]
    return replay


def replay_of(trial: Trial, update: Update) -> Replay:
    """Short steps line up, and the rule of rays takes several for one search. So where that
    reading loses the run, every gradient point is tried as an iterate."""
    replay = replay_on_rays(trial, update)
    path, lost = replay.path, first_unexplained(replay.steps)
    if lost is None or len(plain := legible(path_of(trial, Iterates.GRADIENTS))) < lost:
        return replay
    if np.array_equal(plain.points[: lost + 1], path.points[: lost + 1]):
        return replay
    other = Replay(plain, replay_update(plain, update, trial.eps))
    return other if (first_unexplained(other.steps) or np.inf) > lost else replay
