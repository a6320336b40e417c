"""What a family's diagnosis says of one run that failed or missed."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from reference.checks.places import Place
from reference.checks.verdict import Rank, Verdict
from reference.evidence.trial import Trial
from reference.text import Text


class Course(NamedTuple):
    code: str
    text: Text
    place: Place
    rank: Rank = Rank.COURSE


def explain(
    verdict: Verdict, trials: Iterable[Trial], read: Callable[[Trial], Course | None]
) -> list[Trial]:
    """Note each run's course, and return the runs of which `read` has nothing to say."""
    untold = []
    for trial in trials:
        if course := read(trial):
            verdict.fault(trial, 1.0, *course)
        else:
            untold.append(trial)
    return untold
