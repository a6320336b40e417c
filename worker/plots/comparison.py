"""A lab's methods side by side on one function, read from their reports."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict

from reference import rates
from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.checks.places import shown
from reference.labs.by_hand import Function
from reference.labs.variants import Variant
from reference.task import Task
from reference.text import Text, say
from worker.plots.series import value_at
from worker.plots.subject import Subject
from worker.report import CaseResult, Report, Trace
from worker.running.variant import public_cases

Plot = Literal["paths", "errors"]
Status = Literal[
    "solved", "inaccurate", "failed", "by-hand", "missing", "rejected", "other-function"
]
STATUSES: dict[Status, Text] = {
    "solved": say("Solved"),
    "inaccurate": say("Not accurate enough"),
    "failed": say("Gave no answer"),
    "by-hand": say("By hand"),
    "missing": say("No result yet"),
    "rejected": say("The code was not run"),
    "other-function": say("Not run on this function"),
}
_ANSWERED: dict[str, Status] = {"solved": "solved", "inaccurate": "inaccurate"}
COLUMNS = (
    say("Method"),
    say("Result"),
    say("Iterations"),
    say("Calls"),
    say("Error"),
    say("Rate"),
)
CAPTIONS: dict[Plot, Text] = {
    "paths": say("The points of each method, on one picture of the function."),
    "errors": say("The distance to the minimiser, on a log scale. Steeper is faster."),
}
# A report keeps ten digits of an answer, so a smaller error, relative to the minimiser, is noise.
LEAST_ERROR = 1e-9
# Parabolas close in from one side. An interval this many times the last calls' errors tells
# nothing of their speed.
LOOSE_BRACKET = 100


class Method(NamedTuple):
    title: str
    task: Task
    report: Report | None


class ByHand(NamedTuple):
    title: str
    path: Sequence[Sequence[float]]


class Row(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    title: str
    status: Status
    iterations: int | None = None
    calls: dict[str, int] = {}
    error: float | None = None
    """The distance from the answer to the minimiser; zero where that is lost in rounding."""
    ratio: float | None = None
    order: float | None = None

    def cells(self) -> tuple[Text | str, ...]:
        """Under `COLUMNS`. A string is not to be translated."""
        return (
            self.title,
            STATUSES[self.status],
            "–" if self.iterations is None else str(self.iterations),
            ", ".join(f"{name}: {count}" for name, count in self.calls.items() if count) or "–",
            "–" if self.error is None else f"{self.error:.3g}" if self.error else "≈ 0",
            self._rate(),
        )

    def _rate(self) -> Text | str:
        if self.error == 0 and self.iterations == 1:
            return say("exact in one step")
        if self.order is not None:
            return say("order {order}", order=self.order)
        if self.ratio is None:
            return "–"
        # Near 1 it is the last digits that tell the speed.
        return say("ratio {ratio}", ratio=shown(self.ratio, 5 if 0.99 < self.ratio < 1 else 3))


class Course(NamedTuple):
    """Where a method went. A long run's middle is sampled."""

    numbers: Vector
    points: Matrix
    errors: Vector


@dataclass(frozen=True)
class Comparison:
    subject: Subject
    heading: Text
    rows: tuple[Row, ...]
    courses: tuple[Course | None, ...]
    """One for each row."""

    @property
    def plots(self) -> tuple[Plot, ...]:
        if not any(self.courses):
            return ()
        return ("paths", "errors") if self.subject.minimiser.size <= 2 else ("errors",)

    @property
    def note(self) -> Text:
        return say(
            "The error is the distance from the answer to the minimiser. The ratio is the share of "
            "the error that a step leaves, on average; on an interval, a call."
        )


def compare(
    entries: Sequence[Method | ByHand], variant: Variant | None = None
) -> Comparison | None:
    """On the variant's function, or else on the public case that most of the tasks share."""
    tasks = [each.task for each in entries if isinstance(each, Method)]
    if variant:
        subject = Subject.of_function(Function(variant))
        heading = say("Variant {number}: {reason}", number=variant.number, reason=str(subject))
    elif case := _shared_case(tasks):
        subject = Subject.of_case(case)
        heading = say("Public case: {function}", function=str(subject))
    else:
        return None
    with np.errstate(all="ignore"):
        read = [
            _of_method(subject, each) if isinstance(each, Method) else _by_hand(subject, each)
            for each in entries
        ]
    return Comparison(subject, heading, tuple(r for r, _ in read), tuple(c for _, c in read))


def _shared_case(tasks: Sequence[Task]) -> Case | None:
    cases: dict[str, Case] = {}
    counts: Counter[str] = Counter()
    for task in tasks:
        usable = filter(Subject.fits, public_cases(task))
        own = {str(Subject.of_case(case)): case for case in usable}
        cases |= own
        counts.update(own.keys())
    best = max(counts, key=lambda k: (counts[k], np.size(cases[k].expected) <= 2), default=None)
    return cases[best] if best and counts[best] >= min(len(tasks), 2) else None


def _by_hand(subject: Subject, entry: ByHand) -> tuple[Row, Course | None]:
    if not entry.path:
        return Row(title=entry.title, status="missing"), None
    if not subject.starts_at(entry.path[0]):
        return Row(title=entry.title, status="other-function"), None
    points = np.array(entry.path, dtype=float)
    # As for the programs, in the energy norm, which f − f* is the square of.
    least = value_at(subject.f, subject.minimiser)
    energies = np.sqrt(np.maximum([value_at(subject.f, x) - least for x in points], 0))
    row = Row(
        title=entry.title,
        status="by-hand",
        iterations=len(points) - 1,
        error=_error(subject, points[-1]),
        ratio=rates.ratio(energies),
    )
    return row, Course(np.arange(len(points), dtype=float), points, subject.distances(points))


def _of_method(subject: Subject, method: Method) -> tuple[Row, Course | None]:
    title, _, report = method
    if report is None or report.status == "rejected":
        return Row(title=title, status="rejected" if report else "missing"), None
    result = next(filter(subject.is_of, report.cases), None)
    if result is None:
        return Row(title=title, status="other-function"), None
    status = _ANSWERED.get(result.outcome, "failed")
    row, trace = Row(title=title, status=status, calls=result.calls), result.trace
    if trace is None or trace.kind == "step" or not trace.own.numbers:
        return row, None
    course = _course(subject, trace)
    if status == "failed":
        return row, course
    by_calls = trace.kind == "interval" or (trace.kind == "records" and method.task.authored)
    figures = {
        "iterations": None if by_calls else trace.own.numbers[-1],
        "error": _error(subject, _answer(result, course)),
        "ratio": result.figures.get("ratio", _mean_ratio(trace, course)),
        "order": result.figures.get("order"),
    }
    return row.model_copy(update=figures), course


def _course(subject: Subject, trace: Trace) -> Course:
    numbers, points = np.array(trace.own.numbers, dtype=float), np.array(trace.own.points)
    # A trace keeps only the first few coordinates.
    whole = points.shape[1] == subject.minimiser.size
    errors = subject.distances(points) if whole else np.array(trace.own.errors, dtype=float)
    return Course(numbers, points, errors)


def _answer(result: CaseResult, course: Course) -> Vector:
    try:
        return np.array(json.loads(result.detail.returned if result.detail else ""), float).ravel()
    except (ValueError, TypeError):
        return np.asarray(course.points[-1])


def _error(subject: Subject, x: Vector) -> float | None:
    if x.shape != subject.minimiser.shape:
        return None
    error = float(subject.distances(x[None])[0])
    if not np.isfinite(error):
        return None
    return error if error > LEAST_ERROR * max(1, np.abs(subject.minimiser).max()) else 0.0


def _mean_ratio(trace: Trace, course: Course) -> float | None:
    """Of a thinned series, whose steps are not all there."""
    errors = np.array(trace.own.errors, dtype=float)
    if trace.kind == "interval" and errors[-1] > LOOSE_BRACKET * course.errors[-2:].max():
        errors = course.errors
    kept = rates.above_floor(errors)
    if kept.size < 2:
        return None
    return float((kept[-1] / kept[0]) ** (1 / (course.numbers[kept.size - 1] - course.numbers[0])))
