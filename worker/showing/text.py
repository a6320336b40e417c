"""A report as text. Strings reach rich only as `Text`, so none is read as markup."""

import io
from collections.abc import Callable, Iterator

from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from reference.text import Text as Sentence
from reference.text import say
from worker.report import CaseDetail, CaseResult, Departure, Figure, LeftOut, Location, Report
from worker.showing.causes import Cause, causes_of, in_general, is_at_a_call, places_of
from worker.showing.departures import step_rows
from worker.showing.printable import printable

Words = Callable[[Sentence | str], str]
"""Puts a sentence into the reader's language. `str` leaves it in English."""

# Any narrower, and the tables' columns would have no room for their words.
MIN_WIDTH, MAX_WIDTH = 40, 100
SHOWN_CASE_NAMES = 4
SHOWN_OUTPUT_LINES = 10
SHOWN_LEFT_OUT = 12
AT_A_CALL = say("This line made the call. The mistake may be in the lines that computed its point.")


def print_report(report: Report, title: str, *, reveal: bool, note: str = "") -> None:
    """Print `report`; with `reveal`, the solved cases' detail too. `note` goes under the score."""
    _write(Console(), report, title, reveal, str, note)


def report_text(
    report: Report, title: str, *, words: Words, width: int, colour: bool, note: str = ""
) -> str:
    """What `print_report` prints, for a terminal on another computer."""
    text = io.StringIO()
    console = Console(
        file=text,
        width=max(width, MIN_WIDTH),
        color_system="standard" if colour else None,
        force_terminal=False,
        no_color=False,
    )
    _write(console, report, title, False, words, note)
    return text.getvalue()


def _write(
    console: Console, report: Report, title: str, reveal: bool, words: Words, note: str
) -> None:
    console.width = min(console.width, MAX_WIDTH)
    console.print(_headline(report, title, words))
    if note.strip():
        console.print()
        console.print(_lines(note.strip()), style="bold")
    for heading, parts in _sections(report, reveal, words):
        if parts:
            console.print()
            console.print(_text(words(heading), "bold"))
            console.print(_indent(Group(*parts)))


def _sections(
    report: Report, reveal: bool, words: Words
) -> Iterator[tuple[Sentence, list[RenderableType]]]:
    findings = [_cause(cause, words) for cause in causes_of(report.findings)]
    yield say("Fix this first"), findings[:1]
    yield say("Criteria"), [_criteria(report, words)] if report.status == "graded" else []
    yield say("Other findings"), findings[1:]
    table = _problems if report.contest else _cases
    yield say("Cases"), [table(report.cases, words)] if report.cases else []
    yield say("Left out"), _left_out(report.left_out, words)
    usual = ("solved", "inaccurate") if report.contest else ("solved",)
    failed = [case for case in report.cases if case.outcome not in usual]
    for case in report.cases if reveal else failed:
        if case.detail:
            yield say("Case {name}", name=case.name), [_detail(case.detail, words)]


def _headline(report: Report, title: str, words: Words) -> RenderableType:
    score = _text(f"{report.score:.4g} / 100", f"bold {_colour(report.score / 100)}")
    rejected = say("rejected: the file could not be loaded")
    verdict = f"  {words(rejected)}" if report.status == "rejected" else ""
    if report.cases and not any(case.hidden for case in report.cases):
        verdict = f"  {words(say('on the public cases only: not a grade'))}"
    facts = [
        say("task {task}", task=report.task),
        *([] if report.seed is None else [say("seed {seed}", seed=report.seed)]),
        say("{kind} sandbox", kind=report.sandbox),
        say("{seconds} s", seconds=f"{report.seconds:.1f}"),
    ]
    return Group(
        Text.assemble(_text(f"{title}: ", "bold"), score, verdict),
        _text(", ".join(map(words, facts)), "dim"),
    )


def _cause(cause: Cause, words: Words) -> RenderableType:
    finding = cause.finding
    body: list[RenderableType] = [_lines(words(finding.text))]
    body += [_text(_place(place, words), "cyan") for place in places_of(finding)]
    if is_at_a_call(finding):
        body.append(_text(words(AT_A_CALL), "dim"))
    if finding.departure:
        body.append(_departure(finding.departure, words))
    if finding.cases:
        names = ", ".join(finding.cases[:SHOWN_CASE_NAMES])
        where = say("in {cases}", cases=names)
        if (more := len(finding.cases) - SHOWN_CASE_NAMES) > 0:
            where = say("in {cases} and {count} more", cases=names, count=more)
        body.append(_text(words(where), "dim"))
    if cause.effects:
        body += [_text(words(say("what follows from it:")), "dim"), _indent(_effects(cause, words))]
    heading = _text(finding.code, "yellow")
    if cause.points:
        worth = say("mending it returns about {count} points", count=cause.points)
        if cause.points == 1:
            worth = say("mending it returns about 1 point")
        heading.append(f"  {words(worth)}", "green")
    return Group(heading, _indent(Group(*body)))


def _departure(departure: Departure, words: Words) -> Table:
    headers = (
        say("{quantity}: yours", quantity=departure.quantity),
        say("{quantity}: method's", quantity=departure.quantity),
    )
    columns = (Column(_text(words(header)), overflow="fold") for header in headers)
    step = Column(_text(words(say("Step"))), justify="right")
    table = _table(step, *columns, Column(no_wrap=True), header=True)
    for row in step_rows(departure):
        cells = str(row.step), row.own, row.method, words(say("<- differs")) if row.differs else ""
        table.add_row(*map(_text, cells), style="bold red" if row.differs else "")
    return table


def _effects(cause: Cause, words: Words) -> Table:
    table = _table(Column(no_wrap=True), Column(overflow="fold"), header=False)
    for effect in cause.effects:
        places = (_place(place, words) for place in places_of(effect))
        told = "\n".join([words(in_general(effect)), *places])
        table.add_row(_text(effect.code), _lines(told), style="dim")
    return table


def _left_out(parts: tuple[LeftOut, ...], words: Words) -> list[RenderableType]:
    places: dict[str, list[Text]] = {}
    for part in parts[:SHOWN_LEFT_OUT]:
        place = _text(_place(part.location, words, part.last_line), "cyan")
        places.setdefault(words(part.text), []).append(place)
    shown: list[RenderableType] = [
        Group(_lines(reason), _indent(Group(*lines))) for reason, lines in places.items()
    ]
    if (more := len(parts) - SHOWN_LEFT_OUT) > 0:
        shown.append(_text(words(say("and {count} more (--json has them)", count=more)), "dim"))
    return shown


def _criteria(report: Report, words: Words) -> Table:
    table = _table(Column(), Column(justify="right", no_wrap=True), Column(), header=False)
    for name, result in report.criteria.items():
        points = f"{result.score * result.weight:.3g} / {result.weight:.3g}"
        figures = "\n".join(_figure(figure, words) for figure in result.figures)
        table.add_row(_text(name), _text(points, _colour(result.score)), _lines(figures))
    return table


def _figure(figure: Figure, words: Words) -> str:
    others = []
    if figure.theory is not None:
        others.append(say("theory {value}", value=figure.theory))
    if figure.reference is not None:
        others.append(say("reference {value}", value=figure.reference))
    beside = f" ({', '.join(map(words, others))})" if others else ""
    return f"{words(figure.label)}: {_number(figure.measured)}{beside}"


def _cases(cases: tuple[CaseResult, ...], words: Words) -> Table:
    headers = (say("Case"), say("Kind"), say("Outcome"), say("Calls (reference)"))
    table = _table(*(Column(_text(words(each)), overflow="fold") for each in headers), header=True)
    for case in cases:
        colour = "red" if case.outcome != "solved" else "yellow" if case.findings else "green"
        kind, outcome = _text(words(case.kind)), _text(case.outcome, colour)
        table.add_row(_text(case.name), kind, outcome, _text(_calls(case)))
    return table


def _problems(cases: tuple[CaseResult, ...], words: Words) -> Table:
    """A contest's cases."""
    headers = (say("Case"), say("Kind"), say("Digits (best baseline)"), say("Budget spent"))
    table = _table(*(Column(_text(words(each)), overflow="fold") for each in headers), header=True)
    for case in cases:
        digits, rival = case.figures["digits"], case.figures.get("best_baseline")
        reached = f"{digits:.2f}" + ("" if rival is None else f" ({rival:.2f})")
        cells = case.name, words(case.kind), reached, f"{case.figures['spent']:.0f}"
        table.add_row(*map(_text, cells))
    return table


def _calls(case: CaseResult) -> str:
    reference = case.reference_calls
    return ", ".join(
        f"{name} {count}" + (f" ({reference[name]})" if name in reference else "")
        for name, count in case.calls.items()
        if count or reference.get(name)
    )


def _detail(detail: CaseDetail, words: Words) -> Table:
    arguments = ", ".join(f"{name} = {value}" for name, value in detail.arguments.items())
    rows = [
        (say("problem"), detail.description),
        (say("arguments"), arguments),
        (say("expected"), detail.expected),
        (say("returned"), detail.returned),
        (say("error"), detail.error),
        (say("traceback"), "\n".join(_place(location, words) for location in detail.traceback)),
        (say("printed"), _beginning(detail.output, words)),
    ]
    table = _table(Column(style="dim", no_wrap=True), Column(overflow="fold"), header=False)
    for label, value in rows:
        if value:
            table.add_row(_text(words(label)), _lines(value))
    return table


def _beginning(output: str, words: Words) -> str:
    lines = output.rstrip("\n").split("\n")
    shown = "\n".join(lines[:SHOWN_OUTPUT_LINES])[: SHOWN_OUTPUT_LINES * MAX_WIDTH]
    rest = words(say("(--json has the rest)"))
    return shown if shown == "\n".join(lines) else f"{shown}\n{rest}"


def _place(location: Location, words: Words, last_line: int = 0) -> str:
    lines = f"{location.line}-{last_line}" if last_line > location.line else location.line
    where = f":{lines}"
    if location.cell is not None:
        where = f", {words(say('cell {cell}, line {lines}', cell=location.cell, lines=lines))}"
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
