"""How standings make a total. `reading` feeds it from the database."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from math import fsum
from typing import NamedTuple

from django.utils import timezone
from django.utils.formats import number_format

from assignments.publishing.models import DEFAULT_POINTS, Assignment
from assignments.scores.reading import Standing
from assignments.totals.models import Rounding, Scale

MODES: dict[str, str] = {
    Rounding.NEAREST: ROUND_HALF_UP,
    Rounding.UP: ROUND_CEILING,
    Rounding.DOWN: ROUND_FLOOR,
}
# Scores are kept to six decimals. Beyond them lies the noise of binary fractions, by which a third
# and two thirds of 90 would be rounded down to 89.
KNOWN_DECIMALS = 6


class Figure(NamedTuple):
    """A total as it is shown. The letter is read from these very numbers."""

    value: Decimal
    out_of: Decimal
    letter: str | None


class Line(NamedTuple):
    """What an assignment, with its resits, adds to one student's total."""

    assignment: Assignment
    """The first of its released sittings."""
    points: float
    score: float | None
    due: bool
    provisional: bool = False
    """A contest's final may still change it."""

    @property
    def earned(self) -> float:
        return (self.score or 0) * self.points / 100


@dataclass(frozen=True)
class Total:
    whole: Figure | None
    """Of all released work; None while none of it has points."""
    so_far: Figure | None
    """Of the work that has been due; None until some has."""
    lines: Sequence[Line]

    @property
    def all_due(self) -> bool:
        return all(line.due for line in self.lines if line.points)

    @property
    def provisional(self) -> bool:
        return any(line.provisional for line in self.lines if line.points)


class Scheme:
    """A course's rules for the total. `assignments` are all its marked ones, drafts too."""

    def __init__(self, scale: Scale, assignments: Iterable[Assignment]) -> None:
        self.scale, self._now = scale, timezone.now()
        self.assignments = {each.pk: each for each in assignments}
        self.released = [
            each
            for each in self.assignments.values()
            if each.published_at and each.published_at <= self._now
        ]
        self._sittings: dict[Assignment, list[Assignment]] = {}
        for each in sorted(self.released, key=lambda each: each.resit_of_id is not None):
            self._sittings.setdefault(self.first_sitting(each), []).append(each)

    @property
    def is_set(self) -> bool:
        """Whether the total is anything but the sum of the scores."""
        return self.scale.settings != Scale().settings or any(
            each.points != DEFAULT_POINTS or each.resit_of_id for each in self.released
        )

    @property
    def points(self) -> float:
        return fsum(first.points for first in self._sittings)

    @property
    def out_of(self) -> float:
        return self.scale.out_of or self.points

    def first_sitting(self, assignment: Assignment) -> Assignment:
        # Bounded, so that even a loop of resits ends.
        for _step in self.assignments:
            if assignment.resit_of_id not in self.assignments:
                break
            assignment = self.assignments[assignment.resit_of_id]
        return assignment

    def points_of(self, assignment: Assignment) -> float:
        return self.first_sitting(assignment).points

    def total(self, standings: Mapping[int, Standing]) -> Total:
        """`standings` are one student's, by assignment id."""
        lines = []
        for first, sittings in self._sittings.items():
            known = [standings[each.pk] for each in sittings if each.pk in standings]
            if own := [each for each in known if not each.exempt]:
                score = max((each.score for each in own if each.score is not None), default=None)
                due, provisional = _is_due(own[0], self._now), any(x.provisional for x in own)
                lines.append(Line(sittings[0], first.points, score, due, provisional))
        return Total(self._figure(lines), self._figure([each for each in lines if each.due]), lines)

    def _figure(self, lines: list[Line]) -> Figure | None:
        scale, possible = self.scale, fsum(line.points for line in lines)
        if not _decimal(possible):
            return None
        most = scale.out_of or possible
        exact = _decimal(fsum(line.earned for line in lines) * (most / possible))
        out_of = _decimal(most)
        # Out of 10.5 in whole numbers, full marks stay 10.5, and nobody gets 11.
        rounded = exact if exact == out_of else exact.quantize(scale.step, MODES[scale.rounding])
        value = min(rounded, out_of)
        reached = (b for b in scale.bands if 100 * value >= _decimal(b["min_percent"]) * out_of)
        return Figure(value, out_of, next((band["letter"] for band in reached), None))


def hundredths(points: float | Decimal) -> Decimal:
    """As a person rounds: 7.125 is 7.13, where Python would say 7.12."""
    return _decimal(points).quantize(Decimal("0.01"), ROUND_HALF_UP)


def shown_points(points: float | Decimal) -> str:
    """To two decimals and without trailing zeros, in the reader's language."""
    return number_format(str(hundredths(points)).rstrip("0").rstrip("."))


def _is_due(standing: Standing, now: datetime) -> bool:
    """Work that still waits for its first score is not held against anyone."""
    if standing.pending and standing.score is None:
        return False
    ends = [moment for moment in (standing.due_at, standing.closes_at) if moment]
    return min(ends) <= now if ends else standing.score is not None


def _decimal(number: float | Decimal) -> Decimal:
    return Decimal(f"{number:.{KNOWN_DECIMALS}f}")
