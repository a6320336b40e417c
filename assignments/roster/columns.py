"""Which column holds what: by the instructor's word, else by its header, else by its cells."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from openpyxl.utils import get_column_letter

from assignments.roster import contents
from assignments.roster.notes import short
from assignments.roster.titles import SOMEBODY_ELSE, Meaning, is_address, key_of, meaning_of

NAME_PARTS = ("first_name", "middle_name", "last_name")
# Enough rows to tell what a column holds.
SAMPLE = 200


class Field(TextChoices):
    EMAIL = "email", _("E-mail address")
    FULL_NAME = "full_name", _("Full name")
    FIRST_NAME = "first_name", _("First name")
    MIDDLE_NAME = "middle_name", _("Middle name or patronymic")
    LAST_NAME = "last_name", _("Surname")
    GROUP = "group", _("Group")
    SUBGROUP = "subgroup", _("Subgroup")
    ID_NUMBER = "id_number", _("ID number")
    LOGIN_ID = "login_id", _("Login")
    CANVAS_ID = "canvas_id", _("Canvas ID")
    ROLE = "role", _("Role")
    IGNORE = "ignore", _("Not used")


@dataclass
class Column:
    at: int
    title: str
    key: str
    """What an instructor calls it: its title if that is its own, else its letter."""
    cells: list[str]
    """Some that are not blank, from people's rows."""
    field: str = Field.IGNORE.value
    found_by: str = ""
    """`choice`, `header` or `contents`."""

    @property
    def letter(self) -> str:
        return get_column_letter(self.at + 1)

    @property
    def label(self) -> str:
        return str(Field(self.field).label)

    @property
    def sample(self) -> str:
        return short(self.cells[0]) if self.cells else ""


@dataclass
class Header:
    titles: list[str]
    every: list[Column]
    canvas: bool
    repeated: list[str]
    """Titles of columns that mean the same as an earlier one, and hold something else."""

    @cached_property
    def columns(self) -> dict[str, int]:
        return {each.field: each.at for each in self.every if each.field != Field.IGNORE}

    @cached_property
    def numbered(self) -> bool:
        """Whether the first column counts the people."""
        first = next((each for each in self.every if each.cells), None)
        return first is not None and not first.found_by and all(map(is_serial, first.cells))

    @property
    def names_people(self) -> bool:
        return bool(self.columns.keys() & {"email", "login_id"})


def is_serial(cell: str) -> bool:
    return bool(re.fullmatch(r"\d{1,4}\.?", cell))


def read_header(titles: list[str], rows: list[list[str]], chosen: Mapping[str, str]) -> Header:
    """`titles` is empty for a list with no header. `chosen` has fields by title or letter."""
    people = ([cells for cells in rows if any(map(is_address, cells))] or rows)[:SAMPLE]
    width = max([len(titles), *map(len, people)])
    every = [_column(at, titles, people) for at in range(width)]
    keys = set(map(key_of, titles))
    canvas = "sisloginid" in keys
    for column in every:
        by_letter = None if column.letter in titles else chosen.get(column.letter)
        if field := by_letter or chosen.get(column.key):
            column.field, column.found_by = field, "choice"
    meanings = {each.at: found for each in every if (found := _meaning(each, every, keys))}
    repeated = _by_header(every, meanings)
    _by_contents(every)
    return Header(titles, every, canvas, repeated)


def _column(at: int, titles: list[str], rows: list[list[str]]) -> Column:
    title = titles[at] if at < len(titles) else ""
    own = title and title == short(title) and titles.count(title) == 1
    cells = [row[at] for row in rows if at < len(row) and row[at]]
    return Column(at, short(title), title if own else get_column_letter(at + 1), cells)


def _meaning(column: Column, every: list[Column], keys: set[str]) -> Meaning | None:
    """A bare “ID” or “Name” takes its meaning from its neighbours."""
    meaning = meaning_of(column.title)
    if meaning is None or column.found_by:
        return None
    doubt, field = meaning
    if field == "id":
        # Entra numbers its objects, and Microsoft Forms its answers.
        if contents.holds_guids(column.cells) or "completiontime" in keys:
            return None
        return Meaning(doubt + 1, "canvas_id" if "sisloginid" in keys else "id_number")
    if field == "name":
        named = {found.field for each in every if (found := meaning_of(each.title))}
        return Meaning(doubt + 1, "first_name" if "last_name" in named else "full_name")
    if field == "id_number" and "studentsisid" in keys - {key_of(column.title)}:
        # Beside the university's number, this one is Canvas's own.
        return Meaning(doubt, "canvas_id")
    unfilled = field == "email" and not any(map(is_address, column.cells))
    if unfilled and (doubt or any(contents.holds_addresses(each.cells) for each in every)):
        return None
    return meaning


def _by_header(every: list[Column], meanings: dict[int, Meaning]) -> list[str]:
    taken = {each.field: each for each in every if each.found_by}
    repeated = []
    for at, meaning in sorted(meanings.items(), key=lambda item: item[1].doubt):
        column = every[at]
        first = taken.setdefault(meaning.field, column)
        if first is column:
            column.field, column.found_by = meaning.field, "header"
        elif meanings.get(first.at) == meaning and _rivals(first, column, meaning):
            repeated.append(column.title)
    return repeated


def _rivals(first: Column, second: Column, meaning: Meaning) -> bool:
    """Two lists side by side look like this, and taking the first would lose the second."""
    alike = meaning in ((0, "email"), (0, "login_id")) or first.title == second.title
    return alike and (not first.cells or second.cells not in ([], first.cells))


def _by_contents(every: list[Column]) -> None:
    def taken(*fields: str) -> bool:
        return any(each.field in fields for each in every)

    def free(holds: Callable[[list[str]], bool], *, untitled: bool = False) -> list[Column]:
        unread = (each for each in every if not each.found_by and not (untitled and each.title))
        ours = (each for each in unread if not SOMEBODY_ELSE.search(key_of(each.title)))
        return [each for each in ours if holds(each.cells)]

    def assign(columns: list[Column], *fields: str) -> None:
        for column, field in zip(columns, fields, strict=False):
            column.field, column.found_by = field, "contents"

    logins = [each.cells for each in every if each.field == "login_id"]
    if not taken("email") and not any(map(contents.holds_addresses, logins)):
        assign(free(contents.holds_addresses), "email")
    if not taken("full_name", *NAME_PARTS):
        assign(free(contents.holds_full_names), "full_name")
    if not taken("full_name", *NAME_PARTS):
        # Nothing tells which is the surname, so the parts are joined in the file's order.
        parts = free(contents.holds_name_parts, untitled=True)
        assign(parts if len(parts) in (2, 3) else [], *NAME_PARTS)
    if not taken("id_number"):
        # Under a header of its own, such a number could be anything.
        assign(free(contents.holds_ids, untitled=True), "id_number")
    if not taken("group"):
        assign(free(contents.holds_groups), "group")
