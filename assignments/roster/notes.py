"""What the importer says about a file, and where in it."""

from dataclasses import dataclass
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assignments.validators import NOT_PLAIN_TEXT

MAX_PROBLEMS = 50


class Place(NamedTuple):
    """`sheet` is blank where only one has people. Row 0 is the sheet as a whole."""

    sheet: str = ""
    row: int = 0

    @property
    def reference(self) -> str:
        """As a spreadsheet writes it, and as an instructor names a row to skip."""
        return (f"{self.sheet}!" if self.sheet else "") + str(self.row or "")

    def __str__(self) -> str:
        if self.sheet and self.row:
            return _("Sheet “%(sheet)s”, row %(row)s") % self._asdict()
        if self.sheet:
            return _("Sheet “%(sheet)s”") % self._asdict()
        return _("Row %(row)s") % self._asdict() if self.row else ""


@dataclass(frozen=True)
class Note:
    place: Place
    reason: str
    text: str = ""
    """The beginning of the row."""

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}" if any(self.place) else self.reason


class BadRows(ValidationError):
    """The first problems with their rows, and a count of the rest."""

    def __init__(self, problems: list[Note]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.place)
        messages = [str(problem) for problem in self.problems[:MAX_PROBLEMS]]
        if (rest := len(problems) - MAX_PROBLEMS) > 0:
            more = ngettext(
                "There is %(count)s more problem.", "There are %(count)s more problems.", rest
            )
            messages.append(more % {"count": rest})
        super().__init__(messages)


def refuse(problems: list[Note]) -> None:
    if problems:
        raise BadRows(problems)


def short(value: str) -> str:
    return Truncator(NOT_PLAIN_TEXT.sub("?", value[:200])).chars(60)


def excerpt(cells: list[str]) -> str:
    return short(" · ".join(filter(None, cells)))
