"""A departure's numbers as the cells of a table."""

from math import nan
from typing import NamedTuple

from reference.checks.places import LEAST_DIGITS, MOST_DIGITS, shown
from worker.report import Departure

NO_STEP = "–"
NOT_FINITE = "∞/NaN"


class StepRow(NamedTuple):
    step: int
    own: str
    method: str
    differs: bool


def step_rows(departure: Departure) -> list[StepRow]:
    """Only the last row gets more digits: in the others they would show rounding as a fault."""
    rows = []
    for row in departure.rows:
        own, method = ([nan if x is None else x for x in each] for each in (row.own, row.method))
        last = row is departure.rows[-1]
        digits = _telling_digits(own, method) if last else LEAST_DIGITS
        rows.append(StepRow(row.step, _cell(own, digits), _cell(method, digits), last))
    return rows


def _telling_digits(own: list[float], method: list[float]) -> int:
    """One beyond the first that differs, which rounding alone could change."""
    enough = range(LEAST_DIGITS, MOST_DIGITS)
    return next((n for n in enough if _cell(own, n - 1) != _cell(method, n - 1)), LEAST_DIGITS)


def _cell(numbers: list[float], digits: int) -> str:
    if not numbers:
        return NO_STEP
    text = shown(numbers[0] if len(numbers) == 1 else numbers, digits)
    return text.replace("nan", NOT_FINITE)
