"""The student's code as numbered, highlighted lines."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.html import escape
from django.utils.safestring import SafeString
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from assignments.reporting.source import SourcePart, anchor, rows_of
from worker.report import Finding
from worker.showing.causes import noted_on_lines, places_of

# Characters on one page. The lexer needs about a second for five times as many.
MOST_HIGHLIGHTED = 100_000


class Line(NamedTuple):
    number: int
    anchor: str
    html: SafeString
    is_marked: bool
    findings: list[Finding]
    """Those to print below it."""


class Listing(NamedTuple):
    name: str
    cell: int | None
    lines: list[Line]


def listings(parts: Sequence[SourcePart], findings: Sequence[Finding]) -> list[Listing]:
    plain = sum(len(part.text) for part in parts) > MOST_HIGHLIGHTED
    noted = noted_on_lines(findings)
    return [Listing(part.name, part.cell, list(_lines(part, noted, plain))) for part in parts]


def _lines(part: SourcePart, findings: Sequence[Finding], plain: bool) -> Iterator[Line]:
    rows = rows_of(part.text)
    located = [
        ([at.line for at in places_of(f) if (at.file, at.cell) == (part.name, part.cell)], f)
        for f in findings
    ]
    for n, html in enumerate(map(escape, rows) if plain else _highlighted(rows), part.first_line):
        here = [(max(lines), finding) for lines, finding in located if n in lines]
        below = [finding for last, finding in here if last == n]
        yield Line(n, anchor(part.name, n, part.cell), SafeString(html), bool(here), below)


def _highlighted(rows: list[str]) -> list[str]:
    # The formatter closes its elements at the end of each line.
    html = highlight("\n".join(rows) + "\n", PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    return html.split("\n")[: len(rows)]
