"""How far a run came for what it spent, read from its calls (Moré and Wild, 2009)."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from reference.contests.rules import Contest
from reference.evidence.trial import Trial
from reference.problems.unimodal import Unimodal

# A value this many roundings from f* cannot be told from it.
ROUNDINGS = 64


class Record(NamedTuple):
    """A point that is better than all before it."""

    spent: int
    point: Any
    value: float
    gap: float
    """(f − f*)/(f₀ − f*), and no less than earns every digit."""

    @property
    def digits(self) -> float:
        return round(math.log10(1 / self.gap), 9)


@dataclass(frozen=True)
class Progress:
    records: tuple[Record, ...]
    """The first is the start, which costs nothing."""
    spent: int
    """On calls, without the answer."""
    repeated: int
    """Of that, on asking an oracle at the same point again."""

    @property
    def digits(self) -> float:
        return self.records[-1].digits

    def digits_for(self, spent: float) -> float:
        return max(record.digits for record in self.records if record.spent <= spent)

    def cost_of(self, digits: float) -> int | None:
        """None if they were not reached."""
        return next((record.spent for record in self.records if record.digits >= digits), None)


def progress_of(contest: Contest, trial: Trial) -> Progress:
    """Every point that was asked about counts, whichever oracle it was given to.

    An answer is one more call at the lowest cost, so it earns nothing that a call would not.
    """
    gauge = _Gauge(contest, trial)
    spent, repeated, asked = 0, 0, set()
    for call in trial.log.calls:
        spent += contest.costs[call.oracle]
        key = call.oracle, np.asarray(call.point).tobytes()
        if key in asked:
            repeated += contest.costs[call.oracle]
        else:
            asked.add(key)
            gauge.visit(spent, call.point, call.value if call.oracle == "f" else None)
    if trial.answered and spent + contest.cheapest <= contest.budget:
        gauge.visit(spent + contest.cheapest, trial.answer)
    return Progress(tuple(gauge.records), spent, repeated)


class _Gauge:
    def __init__(self, contest: Contest, trial: Trial) -> None:
        problem = self._problem = trial.case.problem
        on_interval = isinstance(problem, Unimodal)
        self._ends = (problem.a, problem.b) if on_interval else None
        start = max(self._ends, key=problem.f) if self._ends else trial.case.arguments["x0"]
        self._least, first = float(problem.f(problem.minimiser)), float(problem.f(start))
        self._height, self._floor = first - self._least, 10.0**-contest.digits
        self.records = [Record(0, start, first, 1.0)]

    def visit(self, spent: int, point: Any, known: Any = None) -> None:
        if self._ends and not self._ends[0] <= point <= self._ends[1]:
            return
        value = self._value(point) if known is None else float(known)
        # A value under f* is an overflow or a rounding error, and no better than one above it.
        distance = abs(value - self._least)
        gap = 0.0 if distance <= ROUNDINGS * math.ulp(self._least) else distance / self._height
        if not math.isnan(gap) and (gap := max(gap, self._floor)) < self.records[-1].gap:
            self.records.append(Record(spent, point, value, gap))

    def _value(self, point: Any) -> float:
        try:
            with np.errstate(all="ignore"):
                return float(self._problem.f(point))
        except (ArithmeticError, ValueError):
            return math.nan
