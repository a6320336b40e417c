"""The student's code as numbered, highlighted lines."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.html import escape
from django.utils.safestring import SafeString
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from assignments.comments.models import Thread
from assignments.pages.comments.forms import part_value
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
    threads: list[Thread]


class Listing(NamedTuple):
    name: str
    cell: int | None
    lines: list[Line]

    @property
    def value(self) -> str:
        """What the form for a comment calls it."""
        return part_value(self.name, self.cell)


def listings(
    parts: Sequence[SourcePart], findings: Sequence[Finding], threads: Sequence[Thread] = ()
) -> list[Listing]:
    plain = sum(len(part.text) for part in parts) > MOST_HIGHLIGHTED
    noted = noted_on_lines(findings)
    talk: dict[str, list[Thread]] = {}
    for thread in threads:
        if thread.line and any(comment.text for comment in thread.comments.all()):
            talk.setdefault(anchor(thread.file, thread.line, thread.cell), []).append(thread)
    return [Listing(p.name, p.cell, list(_lines(p, noted, talk, plain))) for p in parts]


def _lines(
    part: SourcePart, findings: Sequence[Finding], talk: dict[str, list[Thread]], plain: bool
) -> Iterator[Line]:
    rows = rows_of(part.text)
    located = [
        ([at.line for at in places_of(f) if (at.file, at.cell) == (part.name, part.cell)], f)
        for f in findings
    ]
    for n, html in enumerate(map(escape, rows) if plain else _highlighted(rows), part.first_line):
        here = [(max(lines), finding) for lines, finding in located if n in lines]
        below = [finding for last, finding in here if last == n]
        name = anchor(part.name, n, part.cell)
        yield Line(n, name, SafeString(html), bool(here), below, talk.get(name, []))


def _highlighted(rows: list[str]) -> list[str]:
    # The formatter closes its elements at the end of each line.
    html = highlight("\n".join(rows) + "\n", PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    return html.split("\n")[: len(rows)]
