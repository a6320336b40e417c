"""A task's soundness check: its example solutions, graded over many seeds."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from reference.examples import Example, Role, examples_of
from reference.task import Task
from worker.execution import Program
from worker.grading import assess, run_cases
from worker.scoring import OTHER_METHOD_CAP
from worker.trusted import TrustedRunner
from worker.variant import build_variant

HONEST_AT_LEAST = 98.0
WRONG_BELOW = 95.0
CAUGHT_SHARE = 0.99


@dataclass(frozen=True)
class Run:
    seed: int
    score: float
    findings: dict[str, str]
    """Messages by code."""


@dataclass
class Record:
    """How one example fared."""

    example: Example
    runs: list[Run] = field(default_factory=list)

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
            if run.score >= WRONG_BELOW or self.example.finding not in run.findings
        ]

    @property
    def passed(self) -> bool:
        if self.example.role is Role.HONEST:
            return not self.misses
        if self.example.role is Role.IMPOSTOR and max(self.scores) > OTHER_METHOD_CAP:
            return False
        return len(self.runs) - len(self.misses) >= CAUGHT_SHARE * len(self.runs)


def subjects(task: Task) -> list[Example]:
    return [Example("reference", Role.HONEST, task.reference_source(), None), *examples_of(task)]


def runs_of(task: Task, examples: list[Example], seed: int) -> Iterator[Run]:
    variant = build_variant(task, seed)
    for example in examples:
        trials = run_cases(task, variant, TrustedRunner.from_source(example.source))
        results = assess(task, Program({}, ""), trials)
        yield Run(seed, results["score"], {each.code: each.message for each in results["findings"]})


def verify(task: Task, seeds: range, examples: list[Example] | None = None) -> list[Record]:
    records = [Record(example) for example in examples or subjects(task)]
    for seed in seeds:
        runs = runs_of(task, [record.example for record in records], seed)
        for record, run in zip(records, runs, strict=True):
            record.runs.append(run)
    return records
