"""CSV and XLSX files as numbered rows of trimmed text, within bounds."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from io import BytesIO, StringIO
from typing import Any
from zipfile import ZipFile

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from openpyxl import load_workbook

from assignments.roster.columns import HEADER_WITHIN, find_header
from assignments.roster.decoding import decode

MAX_MEGABYTES = 5
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_UNPACKED_MEGABYTES = 30
MAX_ROWS = 10_000
MAX_COLUMNS = 100
MAX_SHEETS = 20
# Excel keeps 15 significant digits of a number and turns the rest into zeros.
EXACT_BELOW = 10**15
INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")
SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)

Row = tuple[int, list[str]]


class DateCell(str):
    """A cell that the spreadsheet holds as a date, whatever was typed into it."""

    __slots__ = ()


def read_rows(content: bytes, encoding: str = "") -> list[Row]:
    """The rows that are not blank, of the first sheet that has a header."""
    if len(content) > MAX_BYTES:
        raise ValidationError(_("The file is larger than %(size)s MB.") % {"size": MAX_MEGABYTES})
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValidationError(
            _("This is an old XLS file or one with a password. Save it as plain XLSX or CSV.")
        )
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content)
    return _delimited(decode(content, encoding))


def _delimited(text: str) -> list[Row]:
    if declared := SEPARATOR_LINE.match(text):
        return _filled(_records(text[declared.end() :], declared[1]))
    return _filled(_records(text, max(",;\t|", key=lambda mark: _known_columns(text, mark))))


def _known_columns(text: str, delimiter: str) -> int:
    head: list[Row] = []
    try:
        for line, cells in _records(text, delimiter):
            if any(cells):
                head.append((line, cells))
            if len(head) == HEADER_WITHIN:
                break
    except ValidationError:
        # The wrong delimiter, or a fault that reading with the right one reports.
        pass
    header = find_header(head)
    return len(header.columns) if header else 0


def _records(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # An unclosed quote would swallow the next rows, and their students with them.
            if any("@" in cell and delimiter in cell and _has_break(cell) for cell in cells):
                raise csv.Error
            yield line, [_trimmed(cell) for cell in cells[:MAX_COLUMNS]]
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValidationError(
            _("Row %(row)s has an unclosed quotation mark or too long a cell.") % {"row": line}
        ) from error


def _has_break(cell: str) -> bool:
    return "\n" in cell or "\r" in cell


def _workbook(content: bytes) -> list[Row]:
    try:
        _check_unpacked_size(content)
        return _first_roster(content)
    except ValidationError:
        raise
    except Exception as error:
        # openpyxl passes on whatever zipfile, zlib, the XML parser or its own descriptors raise.
        raise ValidationError(
            _("The file is damaged or is not an XLSX workbook. Save it again as XLSX or CSV.")
        ) from error


def _check_unpacked_size(content: bytes) -> None:
    with ZipFile(BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_MEGABYTES * 2**20:
        raise ValidationError(
            _("The workbook unpacks to more than %(size)s MB. Save the roster on its own.")
            % {"size": MAX_UNPACKED_MEGABYTES}
        )


def _first_roster(content: bytes) -> list[Row]:
    book = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
    sheets: list[Any] = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    first: list[Row] = []
    for sheet in sheets[:MAX_SHEETS]:
        # Some programs state a wrong size, which would cut rows off.
        sheet.reset_dimensions()
        rows = _filled(_sheet_rows(sheet))
        if find_header(rows):
            return rows
        first = first or rows
    return first


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    for line, cells in enumerate(sheet.iter_rows(), 1):
        if line > 2**20:
            raise ValueError("More rows than a worksheet can have.")
        yield line, [_cell_text(cell) for cell in cells[:MAX_COLUMNS]]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date | time | timedelta):
        return DateCell(value)
    if isinstance(value, int | float) and abs(value) >= EXACT_BELOW:
        return f"{value:E}"
    if isinstance(value, int | float) and value == int(value):
        padded = re.fullmatch("0{1,100}", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return "" if value is None else _trimmed(str(value))


def _trimmed(cell: str) -> str:
    return unicodedata.normalize("NFC", " ".join(INVISIBLE.sub("", cell).split()))


def _filled(rows: Iterable[Row]) -> list[Row]:
    filled = []
    for line, cells in rows:
        if any(cells):
            filled.append((line, cells))
        if len(filled) > MAX_ROWS:
            raise ValidationError(
                _("The file has more than %(limit)s rows. Split it.") % {"limit": MAX_ROWS}
            )
    return filled
