"""Adds to a finding its case, its step, the student's lines and the table of steps."""

from itertools import zip_longest

from reference.checks.places import Place
from reference.text import Text, say
from worker.intake.locations import locate
from worker.intake.program import Program
from worker.report import Departure, DepartureRow, Finding, Location

_LOCATIONS = ("location", "other_location")


def placed(finding: Finding, place: Place, program: Program) -> Finding:
    case = place.trial.case
    if case.hidden:
        if place.step is None:
            return finding
        where = say("It first shows at step {step} of {case}.", step=place.step, case=case.name)
        text = say("{problem} {advice}", problem=finding.text, advice=where)
        return finding.model_copy(update={"text": text, "case": case.name, "step": place.step})
    lines = _lines(place, program)
    text = say(
        "{finding} {where}: {detail}",
        finding=finding.text,
        where=_where(place, lines),
        detail=place.detail,
    )
    update = {"text": text, "case": case.name, "step": place.step, "departure": _table(place)}
    return finding.model_copy(update=update | dict(zip(_LOCATIONS, lines, strict=False)))


def _lines(place: Place, program: Program) -> list[Location]:
    """The innermost line of one call. Of two, the innermost lines in which they differ, since
    both may pass through one helper."""
    stacks = [
        [found for frame in frames[::-1] if (found := locate(program, *frame))]
        for call in place.calls[:2]
        if (frames := place.trial.log.lines.get(call))
    ]
    for level in zip_longest(*stacks):
        if len(differing := list(dict.fromkeys(filter(None, level)))) == 2:
            return differing
    return stacks[0][:1] if stacks else []


def _where(place: Place, lines: list[Location]) -> Text:
    where = say("Case {case}", case=place.trial.case.name)
    if place.step is not None:
        where = say("{case}, step {step}", case=where, step=place.step)
    # A notebook counts lines in each cell.
    if len(lines) == 2 and (lines[0].file, lines[0].cell) == (lines[1].file, lines[1].cell):
        first, second = (each.line for each in lines)
        return say(
            "{place} (calls on lines {first} and {second})", place=where, first=first, second=second
        )
    if lines and lines[0].cell:
        return say(
            "{place} (call in cell {cell}, line {line})",
            place=where,
            cell=lines[0].cell,
            line=lines[0].line,
        )
    return say("{place} (call on line {line})", place=where, line=lines[0].line) if lines else where


def _table(place: Place) -> Departure | None:
    def finite(numbers: tuple[float, ...]) -> tuple[float | None, ...]:
        return tuple(float(f"{x:.12g}") if abs(x) < 1e300 else None for x in numbers)

    rows = tuple(
        DepartureRow(step=row.step, own=finite(row.own), method=finite(row.method))
        for row in place.rows
    )
    return Departure(quantity=place.quantity, rows=rows) if rows and place.quantity else None
