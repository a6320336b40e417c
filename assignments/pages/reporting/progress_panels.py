"""For each public case that has a trace: its plots and its iteration table."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from worker.plots.kinds import plots_of
from worker.plots.series import FIRST, LAST, MIDDLE
from worker.report import CaseResult, Report, Trace
from worker.showing.causes import marked_steps

CAPTIONS = {
    "error": _("The error on a log scale, beside the reference solver’s. Steeper is faster."),
    "budget": _(
        "How near your best point is to the minimum as the budget is spent. Lower is better."
    ),
    "path": _("Your points and the reference solver’s over the level lines of the function."),
    "interval": _("After each call, the interval that your values confine the minimum to."),
    "step": _("The function along the direction, with the range of steps that the rule accepts."),
    "values": _("The energy along your chain and the reference solver’s."),
}


class Row(NamedTuple):
    number: int
    point: str
    value: str
    error: float | None
    ratio: float | None
    """To the error of the step before, where that row was kept."""


class Panel(NamedTuple):
    case: CaseResult
    plots: list[tuple[str, str]]
    """Names and captions."""
    rows: list[Row]
    thinned: bool
    is_open: bool
    marked_step: int | None


def panels(report: Report) -> list[Panel]:
    """The case that shows the first finding is open, or else the one with the most to see."""
    traced = [(case, case.trace) for case in report.cases if case.trace and not case.hidden]
    faulty = report.findings[0].cases if report.findings else ()
    named = report.findings[0].case if report.findings else None
    ranks = [
        (case.name == named, case.name in faulty, len(trace.reference.numbers) > 3)
        for case, trace in traced
    ]
    steps = marked_steps(report.findings)
    return [
        Panel(
            case,
            [(plot, str(CAPTIONS[plot])) for plot in plots_of(trace)],
            _rows(trace),
            thinned=_is_thinned(trace),
            is_open=place == ranks.index(max(ranks)),
            marked_step=steps.get(case.name),
        )
        for place, (case, trace) in enumerate(traced)
    ]


def _is_thinned(trace: Trace) -> bool:
    kept = trace.own.numbers
    if trace.kind == "budget":
        return len(kept) == FIRST + MIDDLE + LAST
    return bool(kept) and kept[-1] - kept[0] >= len(kept)


def _rows(trace: Trace) -> list[Row]:
    own = trace.own
    errors = dict(zip(own.numbers, own.errors, strict=False))
    # A contest's rows are its successive records, whatever was spent between them.
    previous = (
        dict(zip(own.numbers[1:], own.numbers, strict=False)) if trace.kind == "budget" else {}
    )
    rows = []
    for number, point, value in zip(own.numbers, own.points, own.values, strict=True):
        error, before = errors.get(number), errors.get(previous.get(number, number - 1))
        ratio = error / before if error is not None and before else None
        shown = ", ".join(f"{x:.10g}" for x in point)
        rows.append(Row(number, shown, "–" if value is None else f"{value:.8g}", error, ratio))
    return rows
