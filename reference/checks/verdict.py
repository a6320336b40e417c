"""What a check gives back."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from statistics import median

from reference.checks.places import Place
from reference.evidence.trial import Trial
from reference.text import Text

WRONG_METHOD = "wrong-method"
"""The run mostly is not the method, so its score is capped."""
DEPARTS = "departs"
"""The run is mostly the method, and leaves it at some steps in a way that has no name."""


class Rank(IntEnum):
    """How near a finding is to the fault in the code."""

    CAUSE = 0
    COURSE = 1
    """How the run went, which a cause may explain: it diverged, stalled or was slow."""
    SYMPTOM = 2
    """Only that the result is bad."""


_RANKS = {
    "slow-convergence": Rank.COURSE,
    "inaccurate": Rank.SYMPTOM,
    "too-many-evaluations": Rank.SYMPTOM,
}


@dataclass(frozen=True)
class Note:
    """A finding before the report merges those that say the same of several cases."""

    code: str
    text: Text
    trials: tuple[Trial, ...]
    mark: float = 1.0
    rank: Rank = Rank.CAUSE
    place: Place | None = None


@dataclass(frozen=True)
class Measurement:
    """A measured quantity beside the theory's value and the reference solver's."""

    name: str
    label: Text
    measured: float
    theory: float | None
    reference: float | None


@dataclass
class Verdict:
    marks: dict[Trial, float] = field(default_factory=dict)
    """From 0 to 1. A trial with no mark here has nothing against it."""
    notes: list[Note] = field(default_factory=list)
    figures: list[Measurement] = field(default_factory=list)
    readings: dict[str, dict[Trial, float]] = field(default_factory=dict)
    """Each figure's value on each trial."""

    def mark(self, trial: Trial) -> float:
        return self.marks.get(trial, 1.0)

    def fault(
        self,
        trials: Trial | Iterable[Trial],
        mark: float,
        code: str,
        text: Text,
        at: Place | None = None,
        rank: Rank | None = None,
    ) -> None:
        """Lower these trials to `mark` and say why: no mark is lost without a reason.
        A mark that is not a number is 0, and a mark of 1 only explains."""
        affected = (trials,) if isinstance(trials, Trial) else tuple(trials)
        mark = mark if mark > 0 else 0.0
        for trial in affected:
            self.marks[trial] = min(self.mark(trial), mark)
        if affected:
            rank = _RANKS.get(code, Rank.CAUSE) if rank is None else rank
            self.notes.append(Note(code, text, affected, mark, rank, at))

    def measure(
        self,
        name: str,
        label: Text,
        readings: Mapping[Trial, float | None],
        *,
        theory: float | None = None,
        reference: Iterable[float | None] = (),
    ) -> float | None:
        """Record a figure as the median of its finite readings, and return it."""
        kept = {
            trial: float(x) for trial, x in readings.items() if x is not None and math.isfinite(x)
        }
        if not kept:
            return None
        measured = median(kept.values())
        self.readings[name] = kept
        self.figures.append(
            Measurement(
                name=name,
                label=label,
                measured=rounded(measured),
                theory=None if theory is None else rounded(theory),
                reference=None if (usual := typical(reference)) is None else rounded(usual),
            )
        )
        return measured

    @classmethod
    def joined(cls, verdicts: Sequence["Verdict"]) -> "Verdict":
        """Each trial keeps the lowest of its marks."""
        whole = cls()
        for part in verdicts:
            for trial, mark in part.marks.items():
                whole.marks[trial] = min(whole.mark(trial), mark)
            whole.notes += part.notes
            whole.figures += part.figures
            whole.readings |= part.readings
        return whole


def typical(values: Iterable[float | None]) -> float | None:
    """The median of the finite values."""
    kept = [float(x) for x in values if x is not None and math.isfinite(x)]
    return median(kept) if kept else None


def rounded(value: float) -> float:
    """Four digits, as far as a double can hold them."""
    short = float(f"{value:.4g}")
    return short if math.isfinite(short) else value
