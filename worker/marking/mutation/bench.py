"""Grades mutants on one variant, and compares what each did with what its parent did."""

import hashlib
import traceback
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from reference.examples import Example
from reference.mutants import Mutant
from reference.task import Task
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.mutation.runner import FILE, trials_of
from worker.marking.scoring import gained, mark
from worker.report import Finding
from worker.running.trials import ExecutedTrial
from worker.running.variant import build_variant


@dataclass(frozen=True)
class Grading:
    seed: int
    same_calls: bool | None
    """False too for another answer in a task without calls, where the answer is all there is."""
    same_answers: bool | None
    """Both are None where only the score was taken."""
    cut_short: bool
    """Cases were skipped, so the score is a lower bound."""
    score: float = 0.0
    findings: tuple[Finding, ...] = ()
    error: str = ""
    """The traceback of a check that raised: our fault, and there is no score."""


class Bench:
    def __init__(self, task: Task, seed: int, parents: Iterable[Example], *, whole: bool) -> None:
        self._task, self._seed, self._whole = task, seed, whole
        self.variant = build_variant(task, seed)
        sources = {parent.name: parent.source for parent in parents}
        self._digests_of = cache(lambda name: _digests(self.run(sources[name])))

    def run(self, source: str) -> list[ExecutedTrial]:
        return trials_of(self._task, self.variant, source, whole=self._whole)

    def grade(self, mutant: Mutant) -> Grading:
        return self.judge(mutant, self.run(mutant.source))

    def judge(self, mutant: Mutant, trials: Sequence[ExecutedTrial]) -> Grading:
        calls, answers = _digests(trials)
        old_calls, old_answers = self._digests_of(mutant.example)
        facts = (self._seed, calls == old_calls, answers == old_answers, _cut_short(trials))
        try:
            results = assess(self._task, Program({FILE: mutant.source}, FILE), trials)
        except Exception:
            return Grading(*facts, error=traceback.format_exc())
        return Grading(*facts, results["score"], results["findings"])

    def score(self, trials: Sequence[ExecutedTrial]) -> Grading:
        """Without findings and without a look at the parent, which take most of the time."""
        facts = (self._seed, None, None, _cut_short(trials))
        try:
            score = mark(self._task, trials).score if gained(self._task, trials) else 0.0
        except Exception:
            return Grading(*facts, error=traceback.format_exc())
        return Grading(*facts, score)


def _cut_short(trials: Sequence[ExecutedTrial]) -> bool:
    return any(trial.execution is None for trial in trials)


def _digests(trials: Sequence[ExecutedTrial]) -> tuple[bytes, bytes]:
    """Of the calls, and of the answers."""
    calls, answers = hashlib.sha256(), hashlib.sha256()
    for trial in trials:
        for call in trial.log.calls:
            calls.update(call.oracle.encode() + b"".join(map(_bytes, call.arguments)))
        calls.update(b";")
        answers.update(_bytes(trial.answer) + (b";" if trial.answered else b"!"))
    has_calls = any(trial.log.oracles for trial in trials)
    return (calls if has_calls else answers).digest(), answers.digest()


def _bytes(value: Any) -> bytes:
    if isinstance(value, tuple):
        return b",".join(map(_bytes, value))
    return value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()
