"""A report as text. Strings reach rich only as `Text`, so none is read as markup."""

from collections.abc import Iterator

from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from grader.cli.terminal import printable
from worker.report import CaseDetail, CaseResult, Departure, Figure, LeftOut, Location, Report
from worker.showing.causes import Cause, causes_of, in_general, is_at_a_call, places_of
from worker.showing.departures import step_rows

MAX_WIDTH = 100
SHOWN_CASE_NAMES = 4
SHOWN_OUTPUT_LINES = 10
SHOWN_LEFT_OUT = 12
AT_A_CALL = "This line made the call. The mistake may be in the lines that computed its point."


def print_report(report: Report, title: str, *, reveal: bool) -> None:
    """Print `report`; with `reveal`, the solved cases' detail too."""
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = min(console.width, MAX_WIDTH)
    console.print(_headline(report, title))
    for heading, parts in _sections(report, reveal):
        if parts:
            console.print()
            console.print(_text(heading, "bold"))
            console.print(_indent(Group(*parts)))


def _sections(report: Report, reveal: bool) -> Iterator[tuple[str, list[RenderableType]]]:
    findings = [_cause(cause) for cause in causes_of(report.findings)]
    yield "Fix this first", findings[:1]
    yield "Criteria", [_criteria(report)] if report.status == "graded" else []
    yield "Other findings", findings[1:]
    yield "Cases", [_cases(report.cases)] if report.cases else []
    yield "Left out", _left_out(report.left_out)
    failed = [case for case in report.cases if case.outcome != "solved"]
    for case in report.cases if reveal else failed:
        if case.detail:
            yield f"Case {case.name}", [_detail(case.detail)]


def _headline(report: Report, title: str) -> RenderableType:
    score = _text(f"{report.score:.4g} / 100", f"bold {_colour(report.score / 100)}")
    verdict = "  rejected: the file could not be loaded" if report.status == "rejected" else ""
    seed = "" if report.seed is None else f"seed {report.seed}, "
    facts = f"task {report.task}, {seed}{report.sandbox} sandbox"
    return Group(
        Text.assemble(_text(f"{title}: ", "bold"), score, verdict),
        _text(f"{facts}, {report.seconds:.1f} s", "dim"),
    )


def _cause(cause: Cause) -> RenderableType:
    finding = cause.finding
    body: list[RenderableType] = [_lines(finding.message)]
    body += [_text(_place(place), "cyan") for place in places_of(finding)]
    if is_at_a_call(finding):
        body.append(_text(AT_A_CALL, "dim"))
    if finding.departure:
        body.append(_departure(finding.departure))
    if finding.cases:
        names = ", ".join(finding.cases[:SHOWN_CASE_NAMES])
        more = len(finding.cases) - SHOWN_CASE_NAMES
        body.append(_text(f"in {names} and {more} more" if more > 0 else f"in {names}", "dim"))
    if cause.effects:
        body += [_text("what follows from it:", "dim"), _indent(_effects(cause))]
    heading = _text(finding.code, "yellow")
    if cause.points:
        unit = "point" if cause.points == 1 else "points"
        heading.append(f"  mending it returns about {cause.points} {unit}", "green")
    return Group(heading, _indent(Group(*body)))


def _departure(departure: Departure) -> Table:
    quantity = departure.quantity.render()
    columns = (
        Column(_text(f"{quantity}: {who}"), overflow="fold") for who in ("yours", "method's")
    )
    table = _table(Column("Step", justify="right"), *columns, Column(no_wrap=True), header=True)
    for row in step_rows(departure):
        cells = str(row.step), row.own, row.method, "<- differs" if row.differs else ""
        table.add_row(*map(_text, cells), style="bold red" if row.differs else "")
    return table


def _effects(cause: Cause) -> Table:
    table = _table(Column(no_wrap=True), Column(overflow="fold"), header=False)
    for effect in cause.effects:
        told = "\n".join([in_general(effect).render(), *map(_place, places_of(effect))])
        table.add_row(_text(effect.code), _lines(told), style="dim")
    return table


def _left_out(parts: tuple[LeftOut, ...]) -> list[RenderableType]:
    places: dict[str, list[Text]] = {}
    for part in parts[:SHOWN_LEFT_OUT]:
        place = _text(_place(part.location, part.last_line), "cyan")
        places.setdefault(part.text.render(), []).append(place)
    shown: list[RenderableType] = [
        Group(_lines(reason), _indent(Group(*lines))) for reason, lines in places.items()
    ]
    if (more := len(parts) - SHOWN_LEFT_OUT) > 0:
        shown.append(_text(f"and {more} more (--json has them)", "dim"))
    return shown


def _criteria(report: Report) -> Table:
    table = _table(Column(), Column(justify="right", no_wrap=True), Column(), header=False)
    for name, result in report.criteria.items():
        points = f"{result.score * result.weight:.3g} / {result.weight:.3g}"
        figures = "\n".join(_figure(figure) for figure in result.figures)
        table.add_row(_text(name), _text(points, _colour(result.score)), _lines(figures))
    return table


def _figure(figure: Figure) -> str:
    others = {"theory": figure.theory, "reference": figure.reference}
    beside = ", ".join(f"{name} {_number(x)}" for name, x in others.items() if x is not None)
    return f"{figure.label}: {_number(figure.measured)}" + (f" ({beside})" if beside else "")


def _cases(cases: tuple[CaseResult, ...]) -> Table:
    headers = ("Case", "Kind", "Outcome", "Calls (reference)")
    table = _table(*(Column(header, overflow="fold") for header in headers), header=True)
    for case in cases:
        colour = "red" if case.outcome != "solved" else "yellow" if case.findings else "green"
        table.add_row(
            _text(case.name), _text(case.kind), _text(case.outcome, colour), _text(_calls(case))
        )
    return table


def _calls(case: CaseResult) -> str:
    reference = case.reference_calls
    return ", ".join(
        f"{name} {count}" + (f" ({reference[name]})" if name in reference else "")
        for name, count in case.calls.items()
        if count or reference.get(name)
    )


def _detail(detail: CaseDetail) -> Table:
    rows = {
        "problem": detail.description,
        "arguments": ", ".join(f"{name} = {value}" for name, value in detail.arguments.items()),
        "expected": detail.expected,
        "returned": detail.returned,
        "error": detail.error,
        "traceback": "\n".join(_place(location) for location in detail.traceback),
        "printed": _beginning(detail.output),
    }
    table = _table(Column(style="dim", no_wrap=True), Column(overflow="fold"), header=False)
    for label, value in rows.items():
        if value:
            table.add_row(_text(label), _lines(value))
    return table


def _beginning(output: str) -> str:
    lines = output.rstrip("\n").split("\n")
    shown = "\n".join(lines[:SHOWN_OUTPUT_LINES])[: SHOWN_OUTPUT_LINES * MAX_WIDTH]
    return shown if shown == "\n".join(lines) else f"{shown}\n(--json has the rest)"


def _place(location: Location, last_line: int = 0) -> str:
    lines = f"{location.line}-{last_line}" if last_line > location.line else location.line
    where = f":{lines}" if location.cell is None else f", cell {location.cell}, line {lines}"
    return f"{location.file}{where}  {location.source.strip()}".rstrip()


def _number(value: float) -> str:
    return f"{value:.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"


def _colour(share: float) -> str:
    return "green" if share >= 1 else "yellow" if share > 0.5 else "red"


def _table(*columns: Column, header: bool) -> Table:
    return Table(*columns, box=None, pad_edge=False, show_header=header, header_style="dim")


def _indent(part: RenderableType) -> RenderableType:
    return Padding(part, (0, 0, 0, 2), expand=False)


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _lines(text: str) -> Text:
    return Text("\n").join(_text(line) for line in text.split("\n"))
