"""Sorts graded mutants by what became of them, and counts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from reference.mutants import Mutant
from worker.marking.mutation.bench import Grading
from worker.marking.verification import WRONG_BELOW
from worker.report import Finding

BARE_SHARE = 0.05
STEADY_WITHIN = 10.0
_SYMPTOMS = ("call-limit", "timeout", "memory-limit", "output-limit", "skipped", "inaccurate")
_SHARE = re.compile(r"\b\d+ of \d+\b")


def is_bare(finding: Finding | None) -> bool:
    """Whether a first finding tells what happened, and neither why nor where."""
    if finding is None or finding.code in _SYMPTOMS:
        return True
    if finding.code == "bad-return" and "NaN" in finding.message:
        return True
    # A finding on two calls has their case and lines, and no step.
    return bool(_SHARE.search(finding.message)) and finding.case is None


class Fate(StrEnum):
    EQUIVALENT = "equivalent"
    OTHER_ANSWER = "other-answer"
    """The parent's calls, and another answer that is good enough."""
    SURVIVOR = "survivor"
    MARKED_DOWN = "marked-down"
    ERROR = "error"


@dataclass(frozen=True)
class MutantRecord:
    mutant: Mutant
    gradings: Sequence[Grading]
    """One for each seed."""

    @property
    def scores(self) -> list[float]:
        return [each.score for each in self.gradings]

    @property
    def fate(self) -> Fate:
        if any(each.error for each in self.gradings):
            return Fate.ERROR
        if all(each.same_calls and each.same_answers for each in self.gradings):
            return Fate.EQUIVALENT
        if min(self.scores) < WRONG_BELOW:
            return Fate.MARKED_DOWN
        same_calls = all(each.same_calls for each in self.gradings)
        return Fate.OTHER_ANSWER if same_calls else Fate.SURVIVOR

    @property
    def first_finding(self) -> Finding | None:
        """On the first seed that marks it down, if any does."""
        grading = min(self.gradings, key=lambda each: each.score >= WRONG_BELOW)
        return grading.findings[0] if grading.findings else None

    @property
    def bare(self) -> bool:
        return self.fate is Fate.MARKED_DOWN and is_bare(self.first_finding)

    @property
    def cut_short(self) -> bool:
        return any(each.cut_short for each in self.gradings)

    @property
    def steady(self) -> bool:
        return round(max(self.scores) - min(self.scores), 1) <= STEADY_WITHIN


@dataclass(frozen=True)
class Tally:
    """One task's mutants."""

    slug: str
    seeds: int
    records: Sequence[MutantRecord]
    makes_calls: bool = True

    def having(self, fate: Fate) -> list[MutantRecord]:
        return [record for record in self.records if record.fate is fate]

    @property
    def bare(self) -> list[MutantRecord]:
        return [record for record in self.records if record.bare]

    @property
    def bare_share(self) -> float:
        return len(self.bare) / max(len(self.having(Fate.MARKED_DOWN)), 1)

    @property
    def unsteady(self) -> list[MutantRecord]:
        return [record for record in self.having(Fate.MARKED_DOWN) if not record.steady]

    @property
    def steady_share(self) -> float | None:
        marked = self.having(Fate.MARKED_DOWN)
        if self.seeds == 1 or not marked:
            return None
        return sum(record.steady for record in marked) / len(marked)

    @property
    def by_first_code(self) -> dict[str, list[MutantRecord]]:
        """The marked-down mutants, with the commonest code first."""
        groups: dict[str, list[MutantRecord]] = {}
        for record in self.having(Fate.MARKED_DOWN):
            first = record.first_finding
            groups.setdefault(first.code if first else "(none)", []).append(record)
        return dict(sorted(groups.items(), key=lambda group: (-len(group[1]), group[0])))

    @property
    def passed(self) -> bool:
        """A task without calls has no log to tell more than that an answer is wrong."""
        return (self.bare_share <= BARE_SHARE or not self.makes_calls) and not self.having(
            Fate.ERROR
        )
