"""How the class's counted scores on one assignment are spread."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median

from assignments.accounts.models import User
from assignments.publishing.models import Assignment
from assignments.scores.reading import class_standings

BIN_WIDTH = 10
BINS = 100 // BIN_WIDTH


@dataclass(frozen=True)
class Distribution:
    students: int
    scored: int
    late: int
    mean: float | None
    median: float | None
    bins: Sequence[int]
    """Students with a score in [0, 10), [10, 20), ..., [90, 100]."""


def distribution_of(viewer: User, assignment: Assignment) -> Distribution:
    standings = class_standings(viewer, assignment)
    scores = [standing.score for standing in standings if standing.score is not None]
    counts = Counter(min(int(score // BIN_WIDTH), BINS - 1) for score in scores)
    return Distribution(
        students=len(standings),
        scored=len(scores),
        late=sum(standing.late_days > 0 for standing in standings),
        mean=fmean(scores) if scores else None,
        median=median(scores) if scores else None,
        bins=[counts[index] for index in range(BINS)],
    )
