"""The one writer of CSV. Text that a spreadsheet would take for a formula stays text.

The offline commands use it too, so it needs no Django.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

Value = str | float | None
Rows = Iterable[Sequence[Value]]

CSV_TYPE = "text/csv; charset=utf-8"
# The table in a zip of submissions. The offline commands do not take it for one of them.
INDEX_NAME = "index.csv"
FORMULA_START = re.compile(r"\s*[-=+@]|[\t\r]")
# Excel in Russian or Ukrainian splits a line at semicolons, whatever the file's delimiter.
FORMULA_AFTER_SEMICOLON = re.compile(r';(?=[\s"]*[-=+@])')


def csv_chunks(rows: Rows, *, marked: bool) -> Iterator[bytes]:
    """`marked` adds the byte-order mark without which Excel misreads UTF-8."""
    if marked:
        yield "\ufeff".encode()
    for row in rows:
        line = StringIO()
        cells = (_inert(cell) if isinstance(cell, str) else cell for cell in row)
        csv.writer(line).writerow(cells)  # noqa: TID251
        yield line.getvalue().encode()


def _inert(text: str) -> str:
    text = FORMULA_AFTER_SEMICOLON.sub(";'", text)
    return f"'{text}" if FORMULA_START.match(text) else text
