"""The line that a comment is on, numbered as the report's listing numbers it."""

from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.comments.models import Work
from assignments.reporting.source import SourcePart, parts_of, rows_of, shortened
from assignments.submissions.models import Submission
from worker.showing.printable import printable


class Place(NamedTuple):
    file: str = ""
    cell: int | None = None
    line: int | None = None
    quote: str = ""


def place_in(work: Work, file: str, cell: int | None, line: int | None) -> Place:
    """With no line, the work as a whole. An only file or cell need not be named."""
    if line is None:
        if file or cell is not None:
            raise ValidationError({"line": _("Give the number of the line.")})
        return Place()
    if not isinstance(work, Submission):
        refusal = _("A lab’s upload has no lines. Comment on a line in its program’s own report.")
        raise ValidationError({"line": refusal})
    parts = parts_of(work) or []
    # An upload of one file is listed under a name that Python can import.
    as_sent = file == work.file_name and file not in {part.name for part in parts}
    part = _part(parts, "" if as_sent else file, cell)
    rows = rows_of(part.text)
    if not 1 <= line <= len(rows):
        refusal = _("There is no such line. Give a number from 1 to %(last)s.")
        raise ValidationError({"line": refusal % {"last": len(rows)}})
    return Place(part.name, part.cell, line, printable(shortened(rows[line - 1].strip())))


def _part(parts: list[SourcePart], file: str, cell: int | None) -> SourcePart:
    if not parts:
        refusal = _("This upload has no code that can be read. Comment on it as a whole.")
        raise ValidationError({"line": refusal})
    named = [part for part in parts if file in ("", part.name)]
    if len({part.name for part in named}) != 1:
        names = ", ".join(dict.fromkeys(part.name for part in parts))
        refusal = _("Name one of the upload's files: %(names)s.")
        raise ValidationError({"file": refusal % {"names": names}})
    if cell is not None and named[0].cell is None:
        raise ValidationError({"cell": _("Only a notebook has cells.")})
    found = [part for part in named if cell in (None, part.cell)]
    if len(found) != 1:
        numbers = ", ".join(str(part.cell) for part in named)
        refusal = _("Name one of the notebook's cells with code: %(numbers)s.")
        raise ValidationError({"cell": refusal % {"numbers": numbers}})
    return found[0]
