"""Grades mutants on one variant, and compares what each did with what its parent did."""

import hashlib
import traceback
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reference.examples import Example
from reference.mutants import Mutant
from reference.task import Task
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.mutation.runner import FILE, trials_of
from worker.report import Finding
from worker.running.trials import ExecutedTrial
from worker.running.variant import build_variant


@dataclass(frozen=True)
class Grading:
    seed: int
    same_calls: bool
    """False too for another answer in a task without calls, where the answer is all there is."""
    same_answers: bool
    cut_short: bool
    """Cases were skipped, so the score is a lower bound."""
    score: float = 0.0
    findings: tuple[Finding, ...] = ()
    error: str = ""
    """The traceback of a check that raised: our fault, and there is no score."""


class Bench:
    def __init__(self, task: Task, seed: int, parents: Iterable[Example], *, whole: bool) -> None:
        self._task, self._seed, self._whole = task, seed, whole
        self._variant = build_variant(task, seed)
        self._parents = {parent.name: _digests(self._run(parent.source)) for parent in parents}

    def grade(self, mutant: Mutant) -> Grading:
        trials = self._run(mutant.source)
        (calls, answers), (old_calls, old_answers) = _digests(trials), self._parents[mutant.example]
        cut_short = any(trial.execution is None for trial in trials)
        facts = (self._seed, calls == old_calls, answers == old_answers, cut_short)
        try:
            results = assess(self._task, Program({FILE: mutant.source}, FILE), trials)
        except Exception:
            return Grading(*facts, error=traceback.format_exc())
        return Grading(*facts, results["score"], results["findings"])

    def _run(self, source: str) -> list[ExecutedTrial]:
        return trials_of(self._task, self._variant, source, whole=self._whole)


def _digests(trials: Sequence[ExecutedTrial]) -> tuple[bytes, bytes]:
    """Of the calls, and of the answers."""
    calls, answers = hashlib.sha256(), hashlib.sha256()
    for trial in trials:
        for call in trial.log.calls:
            calls.update(call.oracle.encode() + _bytes(call.point) + _bytes(call.indices))
        calls.update(b";")
        answers.update(_bytes(trial.answer) + (b";" if trial.answered else b"!"))
    has_calls = any(trial.log.oracles for trial in trials)
    return (calls if has_calls else answers).digest(), answers.digest()


def _bytes(value: Any) -> bytes:
    if isinstance(value, tuple):
        return b",".join(map(_bytes, value))
    return value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()
