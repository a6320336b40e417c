"""Where in a run a finding applies, with the student's numbers beside the method's."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from reference.evidence.trial import Trial
from reference.text import Text

MOST_ROWS = 8
MOST_NUMBERS = 6
LEAST_DIGITS, MOST_DIGITS = 5, 16

Steps = Sequence[Any] | np.ndarray


class Row(NamedTuple):
    step: int
    own: tuple[float, ...]
    method: tuple[float, ...]
    """What the method does from the student's own state. Either is empty where it does nothing."""


@dataclass(frozen=True)
class Place:
    """Of a hidden case a report shows only the step."""

    trial: Trial
    step: int | None
    """Counted from 1, like the rows of the case's table of iterations."""
    detail: Text
    """Follows "Case public-1, step 3 (call on line 12): ", so it begins in lower case. It says what
    happened, with the numbers, and gives no code and no fix."""
    calls: tuple[int, ...] = ()
    """Indices into the log of the one or two calls whose lines are to be shown."""
    quantity: Text | None = None
    """What the rows hold, such as "Point"."""
    rows: tuple[Row, ...] = ()
    faint: bool = False
    """Whether the student's numbers are so near the method's that they show next to nothing."""


def first_place(trials: Iterable[Trial], find: Callable[[Trial], Place | None]) -> Place | None:
    """On a public case, which the student can run again, if any shows it."""
    return next(filter(None, map(find, sorted(trials, key=lambda t: t.case.hidden))), None)


def rows_to(step: int, own: Steps, method: Steps) -> tuple[Row, ...]:
    """The last rows up to `step`, from sequences of numbers or vectors that begin at step 1."""

    def cell(values: Steps, k: int) -> tuple[float, ...]:
        given = k <= len(values) and values[k - 1] is not None
        return tuple(np.ravel(values[k - 1])[:MOST_NUMBERS].tolist()) if given else ()

    steps = range(max(step - MOST_ROWS + 1, 1), step + 1)
    return tuple(Row(k, cell(own, k), cell(method, k)) for k in steps)


def shown(value: Any, digits: int = LEAST_DIGITS) -> str:
    """A number or a vector, for a sentence."""
    if np.ndim(value) == 0:
        return f"{float(value) + 0.0:.{digits}g}"
    numbers = np.ravel(value)
    # Rounding leaves dust such as 1e-17 beside numbers of size 1.
    dust = 1e-14 * np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
    parts = [shown(0 if abs(x) < dust else x, digits) for x in numbers[:MOST_NUMBERS]]
    return f"({', '.join(parts + ['…'] * (numbers.size > MOST_NUMBERS))})"


def told_apart(*values: Any) -> list[str]:
    """As `shown`, with enough digits for the different ones among them to read differently."""
    distinct = len({shown(value, MOST_DIGITS) for value in values})
    for digits in range(LEAST_DIGITS, MOST_DIGITS):
        if len({shown(value, digits - 1) for value in values}) >= distinct:
            break
    return [shown(value, digits) for value in values]
