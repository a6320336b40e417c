"""A sheet as tables. It may have a title, several headers, or none."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assignments.roster.groups import group_named
from assignments.roster.sheets import Row
from assignments.roster.titles import fields_named, is_address, meaning_of

# Far more than a header on every printed page of the longest list. It bounds the work.
MAX_TABLES = 500
WAYS_IN = {"email", "login_id"}
NAMES = {"name", "full_name", "last_name"}


@dataclass
class Table:
    above: list[Row]
    """Titles and whatever else comes before the header."""
    line: int
    """Of the header, or 0."""
    titles: list[str]
    rows: list[Row]


def tables_in(rows: list[Row]) -> list[Table]:
    starts = _header_rows(rows)
    if len(starts) > MAX_TABLES:
        refusal = _("The file has more than %(limit)s header rows. Split it.")
        raise ValidationError(refusal % {"limit": MAX_TABLES})
    lead = rows[: starts[0]] if starts else rows
    tables = [_under_header(rows, start, end) for start, end in pairwise([*starts, len(rows)])]
    # One address above a header is the author's; more are a list whose header we cannot read.
    if not tables or sum(map(_has_address, lead)) > 1:
        return [_by_addresses(lead), *tables]
    tables[0].above = lead[: -1 if lead and lead[-1][0] == tables[0].line else None]
    return tables


def _header_rows(rows: list[Row]) -> list[int]:
    starts: list[int] = []
    known: set[str] = set()
    seen_people = False
    for at, (_line, cells) in enumerate(rows):
        named = fields_named(cells)
        if not named or any(cell.isdigit() for cell in cells[:1]):
            seen_people |= _has_address(rows[at])
            continue
        if not starts:
            found = _is_first_header(rows, at, named)
        elif cells == rows[starts[-1]][1] or _is_later_header(cells, named):
            found = True
            if not seen_people and len(starts) == 1 and len(named) > len(known) and len(known) < 2:
                # What looked like a header was a line of the title.
                starts.clear()
        else:
            found = _opens_section(rows[at - 1][1], cells)
        if found:
            starts.append(at)
            known, seen_people = named, False
    return starts


def _is_first_header(rows: list[Row], at: int, named: set[str]) -> bool:
    if not named & WAYS_IN:
        return False
    # A title may well mention mail. It has one cell, and the list under it has more.
    cells = rows[at][1]
    narrow = all(_filled(row[1]) == 1 for row in rows[at : at + 3])
    return bool(_listed(cells)) or _filled(cells) > 1 or narrow


def _is_later_header(cells: list[str], named: set[str]) -> bool:
    """A student's row must not pass for one, so loose signs alone are not enough."""
    return bool(named & WAYS_IN and (named & NAMES or len(_listed(cells)) > 1))


def _listed(cells: list[str]) -> set[str]:
    return {found.field for found in map(meaning_of, cells) if found and not found.doubt}


def _opens_section(before: list[str], cells: list[str]) -> bool:
    """A heading, then a header with no column of addresses."""
    return _filled(before) == 1 and _filled(cells) > 1 and bool(_listed(cells) & NAMES)


def _under_header(rows: list[Row], start: int, end: int) -> Table:
    """Merged cells spread a header over two rows."""
    (line, titles), body = rows[start], rows[start + 1 : end]
    if body and len(fields_named(body[0][1])) > 1 and _is_lower_half(titles, body[0][1]):
        return Table([], line, _overlaid(body[0][1], titles), body[1:])
    if start and rows[start - 1][0] == line - 1 and not all(titles):
        upper = rows[start - 1][1]
        if _filled(upper) > 1 and fields_named(upper) and not group_named(" ".join(upper)):
            return Table([], line - 1, _overlaid(titles, upper), body)
    return Table([], line, titles, body)


def _is_lower_half(upper: list[str], lower: list[str]) -> bool:
    return any(top and not bottom for top, bottom in zip_longest(upper, lower))


def _overlaid(titles: list[str], others: list[str]) -> list[str]:
    return [title or other for title, other in zip_longest(titles, others, fillvalue="")]


def _by_addresses(rows: list[Row]) -> Table:
    """With no header that names the addresses, the list starts where they do."""
    places = Counter(
        at for _line, cells in rows for at, cell in enumerate(cells) if is_address(cell)
    )
    column = max(places, key=places.__getitem__, default=0)
    cells_there = [cells[column] if column < len(cells) else "" for _line, cells in rows]
    first = next((at for at, cell in enumerate(cells_there) if is_address(cell)), len(rows))
    width = _filled(rows[first][1]) if places else 2
    candidates = [
        at
        for at, (_line, cells) in enumerate(rows[:first])
        if cells_there[at] and _filled(cells) >= min(width, 2) and not _is_data(cells)
    ]
    if candidates:
        at = max(candidates, key=lambda at: (len(fields_named(rows[at][1])), _filled(rows[at][1])))
        return Table(rows[:at], rows[at][0], rows[at][1], rows[at + 1 :])
    # Somebody at the top of the list may lack an address.
    while first and width > 1 and _filled(rows[first - 1][1]) >= max(width - 1, 2):
        first -= 1
    return Table(rows[:first], 0, [], rows[first:])


def _is_data(cells: list[str]) -> bool:
    if len(fields_named(cells)) > 1:
        return False
    return cells[0].isdigit() or any("@" in cell or group_named(cell) for cell in cells)


def _has_address(row: Row) -> bool:
    return any(map(is_address, row[1]))


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))
