"""Rows as CSV or XLSX, in which text that looks like a formula stays text."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO, StringIO

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

Value = str | float | None
Rows = Iterable[Sequence[Value]]

FORMULA_START = re.compile(r"\s*[-=+@]|[\t\r]")
# Excel in Russian or Ukrainian splits a line at semicolons, whatever the file's delimiter.
FORMULA_AFTER_SEMICOLON = re.compile(r';(?=[\s"]*[-=+@])')
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def csv_chunks(rows: Rows, *, marked: bool) -> Iterator[bytes]:
    """`marked` adds the byte-order mark without which Excel misreads UTF-8."""
    if marked:
        yield "\ufeff".encode()
    for row in rows:
        line = StringIO()
        csv.writer(line).writerow(_inert(cell) if isinstance(cell, str) else cell for cell in row)
        yield line.getvalue().encode()


def _inert(text: str) -> str:
    text = FORMULA_AFTER_SEMICOLON.sub(";'", text)
    return f"'{text}" if FORMULA_START.match(text) else text


def workbook(sheets: dict[str, Rows]) -> bytes:
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", title)[:31])
        sheet.freeze_panes = "B2"

        def text(value: str, sheet: object = sheet) -> Cell:
            cell = WriteOnlyCell(sheet, NOT_XML.sub("", value))  # type: ignore[arg-type]
            cell.data_type = "s"
            cell.quotePrefix = bool(FORMULA_START.match(value))
            return cell

        body = iter(rows)
        header = [text(str(value)) for value in next(body)]
        for column, cell in enumerate(header, 1):
            cell.font = Font(bold=True)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            sheet.column_dimensions[get_column_letter(column)].width = 30 if column <= 2 else 16
        sheet.append(header)
        for row in body:
            sheet.append([text(value) if isinstance(value, str) else value for value in row])
    content = BytesIO()
    book.save(content)
    return content.getvalue()
