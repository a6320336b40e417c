"""The student's code as numbered, highlighted lines."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.html import escape
from django.utils.safestring import SafeString
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from assignments.reporting.source import SourceFile
from worker.report import Finding

MOST_LINES = 3000
# The lexer needs about a second for ten times as much.
MOST_HIGHLIGHTED = 50_000


class Line(NamedTuple):
    anchor: str
    html: SafeString
    findings: list[Finding]


class Listing(NamedTuple):
    name: str
    lines: list[Line]
    cut: bool


def anchor(file: str, line: int) -> str:
    return f"code-{zlib.crc32(file.encode()):x}-{line}"


def listing(file: SourceFile, findings: Sequence[Finding]) -> Listing:
    rows = file.text.removesuffix("\n").split("\n")
    located = [
        (f.location.line, f) for f in findings if f.location and f.location.file == file.name
    ]
    lines = [
        Line(anchor(file.name, n), SafeString(html), [f for line, f in located if line == n])
        for n, html in enumerate(_marked_up(rows[:MOST_LINES]), start=1)
    ]
    return Listing(file.name, lines, cut=len(rows) > MOST_LINES)


def _marked_up(rows: list[str]) -> list[str]:
    text = "\n".join(rows) + "\n"
    if len(text) > MOST_HIGHLIGHTED:
        return [escape(row) for row in rows]
    # The formatter closes its elements at the end of each line.
    html = highlight(text, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    return html.split("\n")[: len(rows)]
