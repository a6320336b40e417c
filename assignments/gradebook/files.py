"""Rows as XLSX, in which text that looks like a formula stays text."""

import re
from io import BytesIO

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from assignments.csv_writer import FORMULA_START, Rows

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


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
