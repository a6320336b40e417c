"""CSV and XLSX files as numbered rows of trimmed text, within bounds."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from io import BytesIO, StringIO
from typing import Any
from zipfile import ZipFile

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from openpyxl import load_workbook
from openpyxl.utils import column_index_from_string

from assignments.roster.decoding import decode
from assignments.roster.notes import short
from assignments.roster.titles import fields_named, is_address

MAX_MEGABYTES = 5
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_UNPACKED_MEGABYTES = 30
MAX_ROWS = 10_000
MAX_COLUMNS = 100
MAX_SHEETS = 100
# Enough rows to tell the delimiter by, whatever title comes first.
OPENING_ROWS = 50
# Excel keeps 15 significant digits of a number and turns the rest into zeros.
EXACT_BELOW = 10**15
INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")
SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,2})([0-9]{1,7}):\1([0-9]{1,7})"')

Row = tuple[int, list[str]]


class DateCell(str):
    """A cell that the spreadsheet holds as a date, whatever was typed into it."""

    __slots__ = ()


@dataclass
class Sheet:
    rows: list[Row]
    """Those that are not blank. A row with more than `MAX_COLUMNS` cells was cut short."""
    name: str = ""
    hidden: bool = False
    merged: dict[tuple[int, int], int] = field(default_factory=dict)
    """The last row of each cell that is merged downwards, by its first row and its column."""


def read_sheets(content: bytes, encoding: str = "") -> list[Sheet]:
    """Those that are not empty. A CSV file is one, with no name."""
    if len(content) > MAX_BYTES:
        raise ValidationError(_("The file is larger than %(size)s MB.") % {"size": MAX_MEGABYTES})
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValidationError(
            _("This is an old XLS file or one with a password. Save it as plain XLSX or CSV.")
        )
    if content.startswith(b"PK\x03\x04"):
        sheets = _workbook(content)
    else:
        sheets = [Sheet(_delimited(decode(content, encoding)))]
    return [sheet for sheet in sheets if sheet.rows]


def _delimited(text: str) -> list[Row]:
    if declared := SEPARATOR_LINE.match(text):
        return _filled(_records(text[declared.end() :], declared[1]))
    return _filled(_records(text, max(",;\t|", key=lambda mark: _fit(text, mark))))


def _fit(text: str, delimiter: str) -> tuple[int, int, int]:
    """How many headers, then addresses, then cells the delimiter sets apart."""
    head: list[list[str]] = []
    try:
        for _line, cells in _records(text, delimiter):
            if any(cells):
                head.append(cells)
            if len(head) == OPENING_ROWS:
                break
    except ValidationError:
        # The wrong delimiter, or a fault that reading with the right one reports.
        pass
    named = max((len(fields_named(cells)) for cells in head), default=0)
    addresses = sum(any(map(is_address, cells)) for cells in head)
    return named if named > 1 else 0, addresses, sum(map(len, head))


def _records(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # An unclosed quote would swallow the next rows, and their students with them.
            if any("@" in cell and delimiter in cell and _has_break(cell) for cell in cells):
                raise csv.Error
            yield line, [_trimmed(cell) for cell in cells[: MAX_COLUMNS + 1]]
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValidationError(
            _("Row %(row)s has an unclosed quotation mark or too long a cell.") % {"row": line}
        ) from error


def _has_break(cell: str) -> bool:
    return "\n" in cell or "\r" in cell


def _workbook(content: bytes) -> list[Sheet]:
    try:
        _check_unpacked_size(content)
        return _sheets(content)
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


def _sheets(content: bytes) -> list[Sheet]:
    book = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
    pages: list[Any] = book.worksheets
    if len(pages) > MAX_SHEETS:
        refusal = _("The workbook has more than %(limit)s sheets. Split it.")
        raise ValidationError(refusal % {"limit": MAX_SHEETS})
    sheets, room = [], MAX_ROWS
    for page in pages:
        # Some programs state a wrong size, which would cut rows off.
        page.reset_dimensions()
        rows = _filled(_sheet_rows(page), room)
        room -= len(rows)
        # A cell beyond the header is a remark here, and no sign of a stray separator.
        width = max((len(cells) for _line, cells in rows), default=0)
        rows = [(line, cells + [""] * (width - len(cells))) for line, cells in rows]
        name = short(_trimmed(page.title))
        sheets.append(Sheet(rows, name, page.sheet_state != "visible", _merged_down(page)))
    # What is in sight comes first, and so decides a person's first group.
    return sorted(sheets, key=lambda sheet: sheet.hidden)


def _merged_down(page: Any) -> dict[tuple[int, int], int]:
    # openpyxl reads merged cells only when it loads a whole workbook into memory.
    with page._get_source() as source:
        ranges = MERGED_DOWN.findall(source.read())
    return {
        (int(top), column_index_from_string(letters.decode()) - 1): int(bottom)
        for letters, top, bottom in ranges
    }


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    for line, cells in enumerate(sheet.iter_rows(), 1):
        if line > 2**20:
            raise ValueError("More rows than a worksheet can have.")
        yield line, [_cell_text(cell) for cell in cells[: MAX_COLUMNS + 1]]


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


def _filled(rows: Iterable[Row], room: int = MAX_ROWS) -> list[Row]:
    filled = []
    for line, cells in rows:
        if any(cells):
            filled.append((line, cells))
        if len(filled) > room:
            raise ValidationError(
                _("The file has more than %(limit)s rows. Split it.") % {"limit": MAX_ROWS}
            )
    return filled
