"""Grades a mutant on several seeds, without repeating what no seed changes."""

from collections.abc import Iterable, Sequence

from reference.examples import Example
from reference.mutants import Mutant
from reference.task import Task
from worker.marking.mutation.bench import Bench, Grading
from worker.marking.mutation.runner import at_a_limit, trials_of
from worker.marking.mutation.tally import STEADY_WITHIN
from worker.marking.scoring import gained
from worker.marking.verification import WRONG_BELOW
from worker.running.trials import ExecutedTrial, skipped


class Series:
    def __init__(self, task: Task, seeds: int, parents: Iterable[Example], *, whole: bool) -> None:
        self._task, self._whole = task, whole
        parents = list(parents)
        # Which cases are skipped follows their order, and so would pass for a seed's luck.
        complete = whole or seeds > 1
        self._benches = [Bench(task, seed, parents, whole=complete) for seed in range(seeds)]

    def grade(self, mutant: Mutant) -> list[Grading]:
        first, *later = self._benches
        trials = first.run(mutant.source)
        gradings = [first.judge(mutant, trials)]
        public = [trial for trial in trials if not trial.case.hidden]
        hopeless = not self._whole
        for bench in later:
            last = gradings[-1]
            hopeless = hopeless and not (
                last.error or last.score > STEADY_WITHIN or self._gains(trials)
            )
            trials = [*public, *self._hidden(bench, mutant, hopeless)]
            explained = any(each.score < WRONG_BELOW for each in gradings) and not self._whole
            gradings.append(bench.score(trials) if explained else bench.judge(mutant, trials))
        return gradings

    def _hidden(self, bench: Bench, mutant: Mutant, hopeless: bool) -> list[ExecutedTrial]:
        """A mutant that has never gained on a hidden case is given up at its first limit."""
        cases = [trial for trial in bench.variant if trial.case.hidden]
        if not hopeless:
            return trials_of(self._task, cases, mutant.source, whole=True)
        trials: list[ExecutedTrial] = []
        for case in cases:
            trials += trials_of(self._task, [case], mutant.source)
            if at_a_limit(trials[-1]) and not self._gains(trials):
                break
        return [*trials, *(skipped(self._task, case) for case in cases[len(trials) :])]

    def _gains(self, trials: Sequence[ExecutedTrial]) -> bool:
        return any(trial.case.hidden for trial in gained(self._task, trials))
