"""Addresses and their variants, as they are pasted from a spreadsheet or typed."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.labs.dealing import assign_variants, no_such_variant, require_variants, roster
from assignments.labs.models import Lab

HEADING = re.compile("variant|вариант|варіант", re.IGNORECASE)
ADDRESS = re.compile(r"[^\s<>\"]+@[^\s<>\"]+")
NUMBER = re.compile(r"[0-9]{1,9}")
MOST_PROBLEMS = 5
# Far more than a roster's row, and short enough for the patterns to be quick on any text.
LONGEST_LINE = 1000


def assign_from_list(actor: User, lab: Lab, text: str) -> int:
    """All or nothing; returns how many changed. Students who are not listed keep theirs."""
    require_variants(actor, lab)
    students = dict(roster(lab).values_list("user__email", "user"))
    rows = [(n, _cells(line)) for n, line in enumerate(text.splitlines(), start=1) if line.strip()]
    column = None
    if rows and not _address(rows[0][1]):
        column = next((at for at, cell in enumerate(rows[0][1]) if HEADING.search(cell)), None)
        rows = rows if column is None else rows[1:]
    numbers: dict[int, int] = {}
    problems: list[str] = []
    for line, cells in rows:
        student, number = students.get(_address(cells)), _number(cells, column)
        if student is None:
            reason = _("It has no address of a student of the course.")
        elif not 1 <= number <= lab.variant_count:
            reason = no_such_variant(lab)
        elif numbers.setdefault(student, number) != number:
            reason = _("An earlier line gives this student another variant.")
        else:
            continue
        problems.append(_("Line %(line)s: %(message)s") % {"line": line, "message": reason})
        if len(problems) == MOST_PROBLEMS:
            break
    if problems or not numbers:
        raise ValidationError(
            {"list": problems or _("Give an address and a variant on each line.")}
        )
    return assign_variants(actor, lab, numbers)


def _cells(line: str) -> list[str]:
    mark = next((each for each in "\t;," if each in line), None)
    return [cell.strip().strip('"') for cell in line[:LONGEST_LINE].split(mark)]


def _address(cells: list[str]) -> str:
    found = next(filter(None, (ADDRESS.search(cell) for cell in cells if "@" in cell)), None)
    return User.objects.normalize_email(found[0]) if found else ""


def _number(cells: list[str], column: int | None) -> int:
    """That of the column so headed, or else the line's last; 0 if there is none."""
    within = cells if column is None else cells[column : column + 1]
    return next((int(cell) for cell in reversed(within) if NUMBER.fullmatch(cell)), 0)
