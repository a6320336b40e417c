"""A task's soundness check: its example solutions, graded over many seeds."""

from collections.abc import Iterator
from dataclasses import dataclass

from reference.examples import Example, Role, subjects
from reference.task import Task
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.scoring import OTHER_METHOD_CAP
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant

HONEST_AT_LEAST = 98.0
WRONG_BELOW = 95.0
CAUGHT_SHARE = 0.99


@dataclass(frozen=True)
class Run:
    seed: int
    score: float
    findings: dict[str, str]
    """Messages by code."""


@dataclass(frozen=True)
class Record:
    """How one example fared."""

    example: Example
    runs: list[Run]

    @property
    def scores(self) -> list[float]:
        return [run.score for run in self.runs]

    @property
    def misses(self) -> list[Run]:
        """The runs that were not graded as the example's role requires."""
        if self.example.role is Role.HONEST:
            return [run for run in self.runs if run.score < HONEST_AT_LEAST]
        return [
            run
            for run in self.runs
            if run.score >= WRONG_BELOW
            or self._over_cap(run)
            or self.example.finding not in run.findings
        ]

    @property
    def caught(self) -> int:
        return len(self.runs) - len(self.misses)

    @property
    def passed(self) -> bool:
        if self.example.role is Role.HONEST:
            return not self.misses
        if any(map(self._over_cap, self.runs)):
            return False
        return self.caught >= CAUGHT_SHARE * len(self.runs)

    def _over_cap(self, run: Run) -> bool:
        return self.example.role is Role.IMPOSTOR and run.score > OTHER_METHOD_CAP


def runs_of(task: Task, examples: list[Example], seed: int) -> Iterator[Run]:
    variant = build_variant(task, seed)
    for example in examples:
        trials = run_cases(task, variant, TrustedRunner.from_source(example.source))
        results = assess(task, Program({}, ""), trials)
        yield Run(seed, results["score"], {each.code: each.message for each in results["findings"]})


def records_of(examples: list[Example], by_seed: list[list[Run]]) -> list[Record]:
    return [Record(example, [runs[i] for runs in by_seed]) for i, example in enumerate(examples)]


def verify(task: Task, seeds: range, examples: list[Example] | None = None) -> list[Record]:
    examples = examples or subjects(task)
    return records_of(examples, [list(runs_of(task, examples, seed)) for seed in seeds])
