"""A roster file as checked entries, one for each person. It needs no database."""

import re
from dataclasses import dataclass, field, fields

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assignments.accounts.models import User
from assignments.courses.models import Enrolment
from assignments.roster.columns import Header, find_header
from assignments.roster.sheets import DateCell, read_rows
from assignments.validators import NOT_PLAIN_TEXT

MAX_PROBLEMS = 50
IDENTIFIERS = ("id_number", "login_id", "canvas_id")
DETAILS = ("group", *IDENTIFIERS)
ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
CANVAS_FILLERS = {"", "points possible", "student, test", "test student"}


@dataclass
class Entry:
    row: int
    email: str = ""
    full_name: str = ""
    group: str = ""
    id_number: str = ""
    login_id: str = ""
    canvas_id: str = ""


VALUES = [each.name for each in fields(Entry) if each.name != "row"]
LONGEST: dict[str, int] = {
    each.name: getattr(each, "max_length", 0)
    for each in (*User._meta.fields, *Enrolment._meta.fields)
    if each.name in VALUES
}


@dataclass
class Roster:
    entries: list[Entry]
    repeated_rows: list[int] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)


def read_roster(content: bytes, encoding: str = "", domain: str = "") -> Roster:
    """Raises `ValidationError` with what is wrong. `domain` makes addresses of bare logins."""
    rows = read_rows(content, encoding)
    header = _checked(find_header(rows), empty=not rows)
    people: dict[str, Entry] = {}
    repeated, problems = [], []
    for row, cells in rows[header.position + 1 :]:
        if _is_filler(header, cells):
            continue
        try:
            entry = _entry(row, header, cells, domain)
            first = people.setdefault(entry.email or entry.login_id.lower(), entry)
            if first is not entry:
                _merge(first, entry)
                repeated.append(row)
        except ValidationError as error:
            problems.append((row, error.messages[0]))
    refuse(problems)
    if not people:
        raise ValidationError(_("The file has a header but no students."))
    used = header.columns.values()
    ignored = [_short(text) for at, text in enumerate(header.titles) if text and at not in used]
    return Roster(list(people.values()), repeated, ignored)


def refuse(problems: list[tuple[int, str]]) -> None:
    """Raise the first problems, if there are any, with their rows and a count of the rest."""
    messages = [
        _("Row %(row)s: %(problem)s") % {"row": row, "problem": problem}
        for row, problem in sorted(problems)[:MAX_PROBLEMS]
    ]
    if (rest := len(problems) - MAX_PROBLEMS) > 0:
        more = ngettext(
            "There is %(count)s more problem.", "There are %(count)s more problems.", rest
        )
        messages.append(more % {"count": rest})
    if messages:
        raise ValidationError(messages)


def _checked(header: Header | None, *, empty: bool) -> Header:
    if empty:
        raise ValidationError(_("The file is empty."))
    if header is None:
        raise ValidationError(
            _("No column of e-mail addresses was found. Give it the header “Email”.")
        )
    if header.repeated:
        raise ValidationError(
            _("The column “%(title)s” means the same as an earlier one. Remove one of them.")
            % {"title": _short(header.repeated[0])}
        )
    return header


def _is_filler(header: Header, cells: list[str]) -> bool:
    if cells == header.titles:
        return True
    known = {name: cells[at] for name, at in header.columns.items() if at < len(cells)}
    if any("@" in cell for cell in cells):
        return False
    if header.canvas and known.get("full_name", "").lower() in CANVAS_FILLERS:
        return not known.get("id_number") and (
            bool(known.get("full_name")) or not known.get("login_id")
        )
    return not any(known.values())


def _entry(row: int, header: Header, cells: list[str], domain: str) -> Entry:
    if any(cells[len(header.titles) :]):
        raise ValidationError(
            _("There are more cells than headers. Put quotes around text that has a separator.")
        )
    found = {name: _text(cells[at]) for name, at in header.columns.items() if at < len(cells)}
    entry = Entry(row, **{name: found.get(name, "") for name in DETAILS})
    entry.full_name = _name(found, header)
    entry.email = _address(found.get("email", ""), entry.login_id, domain)
    for name in IDENTIFIERS:
        setattr(entry, name, _identifier(getattr(entry, name)))
    for name in VALUES:
        if len(value := getattr(entry, name)) > LONGEST[name]:
            raise ValidationError(
                _("“%(value)s” is too long: the limit is %(limit)s.")
                % {"value": _short(value), "limit": LONGEST[name]}
            )
    return entry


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
    parts = (found.get(part) for part in ("first_name", "middle_name", "last_name"))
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
    address = re.sub(r"^[^<>@]*<([^<>]*)>$", r"\1", address).removeprefix("mailto:")
    try:
        validate_email(address)
    except ValidationError as error:
        raise ValidationError(
            _("“%(value)s” is not an e-mail address.") % {"value": _short(cell or login)}
        ) from error
    return address


def _identifier(value: str) -> str:
    if ROUNDED_NUMBER.fullmatch(value):
        raise ValidationError(
            _("The spreadsheet rounded the ID %(value)s. Format the column as text and retype it.")
            % {"value": _short(value)}
        )
    return re.sub(r"^(\d+)[.,]0$", r"\1", value)


def _merge(first: Entry, again: Entry) -> None:
    for name in VALUES:
        old, new = getattr(first, name), getattr(again, name)
        if old and new and old.casefold() != new.casefold():
            raise ValidationError(
                _("%(email)s is also in row %(row)s, with “%(old)s” instead of “%(new)s”.")
                % {"email": first.email or first.login_id, "row": first.row, "old": old, "new": new}
            )
        setattr(first, name, old or new)


def _short(value: str) -> str:
    return Truncator(NOT_PLAIN_TEXT.sub("?", value)).chars(60)
