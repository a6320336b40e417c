"""One row as a checked entry."""

import re
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.courses.actions import check_groups
from assignments.courses.models import Enrolment
from assignments.roster.columns import NAME_PARTS, Header
from assignments.roster.notes import Place, short
from assignments.roster.sheets import DateCell
from assignments.validators import NOT_PLAIN_TEXT

IDENTIFIERS = ("id_number", "login_id", "canvas_id")
DETAILS = ("group", "other_groups", *IDENTIFIERS)
VALUES = ("email", "full_name", *IDENTIFIERS)
LONGEST: dict[str, int] = {
    each.name: getattr(each, "max_length", 0)
    for each in (*User._meta.fields, *Enrolment._meta.fields)
    if each.name in VALUES
}
ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
NAMED_ADDRESS = re.compile(r"([^<>@]*)<([^<>@]*@[^<>]*)>")


@dataclass
class Entry:
    row: int
    email: str = ""
    full_name: str = ""
    group: str = ""
    id_number: str = ""
    login_id: str = ""
    canvas_id: str = ""
    other_groups: str = ""
    sheet: str = ""

    @property
    def place(self) -> Place:
        return Place(self.sheet, self.row)

    @property
    def groups(self) -> list[str]:
        return [name for name in (self.group, *self.other_groups.split("\n")) if name]

    def add_groups(self, names: list[str]) -> None:
        known = {name.casefold(): name for name in reversed([*self.groups, *names])}
        merged = [*dict.fromkeys(known[name.casefold()] for name in (*self.groups, *names) if name)]
        check_groups(merged)
        self.group, self.other_groups = "".join(merged[:1]), "\n".join(merged[1:])


def values_of(header: Header, cells: list[str]) -> dict[str, str]:
    """The cells that are read, by field."""
    if header.titles and any(cells[len(header.titles) :]):
        raise ValidationError(
            _("There are more cells than headers. Put quotes around text that has a separator.")
        )
    return {name: _text(cells[at]) for name, at in header.columns.items() if at < len(cells)}


def entry_of(place: Place, header: Header, found: dict[str, str], domain: str) -> Entry:
    """Without its groups."""
    entry = Entry(place.row, sheet=place.sheet)
    for name in IDENTIFIERS:
        setattr(entry, name, _identifier(found.get(name, "")))
    shown, address = "", found.get("email", "").rstrip(",;")
    if named := NAMED_ADDRESS.fullmatch(address):
        shown, address = named[1].strip(' "'), named[2]
    entry.full_name = _name(found, header) or shown
    entry.email = _address(address, found.get("login_id", ""), domain)
    for name in VALUES:
        if len(value := getattr(entry, name)) > LONGEST[name]:
            raise ValidationError(
                _("“%(value)s” is too long: the limit is %(limit)s.")
                % {"value": short(value), "limit": LONGEST[name]}
            )
    return entry


def merge(first: Entry, again: Entry) -> None:
    """A second row may add groups and fill blanks, but not contradict the first."""
    for name in VALUES:
        old, new = getattr(first, name), getattr(again, name)
        if old and new and _words(old) != _words(new):
            row = first.row if first.sheet == again.sheet else first.place.reference
            raise ValidationError(
                _("%(email)s is also in row %(row)s, with “%(old)s” instead of “%(new)s”.")
                % {"email": first.email or first.login_id, "row": row, "old": old, "new": new}
            )
    first.add_groups(again.groups)
    for name in VALUES:
        setattr(first, name, getattr(first, name) or getattr(again, name))


def _words(value: str) -> list[str]:
    """Lists differ in a name's order, and keyboards in their apostrophes."""
    return sorted(re.sub("[’ʼ`]", "'", value.casefold()).replace("ё", "е").split())


def _text(cell: str) -> str:
    if isinstance(cell, DateCell):
        raise ValidationError(
            _("The spreadsheet turned a cell into the date %(value)s. Format it as text.")
            % {"value": cell}
        )
    if found := NOT_PLAIN_TEXT.search(cell):
        raise ValidationError(
            _("The character %(character)s is not allowed here.")
            % {"character": f"U+{ord(found[0]):04X}"}
        )
    # Both are ways of telling a spreadsheet that a cell is text.
    return re.sub(r"""^="(.*)"$|^'(?=[-=+@\d])""", lambda mark: mark[1] or "", cell)


def _name(found: dict[str, str], header: Header) -> str:
    if name := found.get("full_name"):
        return " ".join(reversed(name.split(", ", 1))) if header.canvas else name
    parts = (found.get(part) for part in NAME_PARTS)
    return " ".join(filter(None, parts))


def _address(cell: str, login: str, domain: str) -> str:
    """Blank for a bare login, which may yet match someone who is enrolled."""
    if not cell and not login:
        raise ValidationError(_("The e-mail address is missing."))
    if not cell and "@" not in login:
        if not domain:
            return ""
        login = f"{login}@{domain.lstrip('@')}"
    address = User.objects.normalize_email(cell or login)
    address = address.removeprefix("mailto:")
    try:
        validate_email(address)
    except ValidationError as error:
        raise ValidationError(
            _("“%(value)s” is not an e-mail address.") % {"value": short(cell or login)}
        ) from error
    return address


def _identifier(value: str) -> str:
    if ROUNDED_NUMBER.fullmatch(value):
        raise ValidationError(
            _("The spreadsheet rounded the ID %(value)s. Format the column as text and retype it.")
            % {"value": short(value)}
        )
    return re.sub(r"^(\d+)[.,]0$", r"\1", value)
