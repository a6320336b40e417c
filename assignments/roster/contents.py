"""What a column holds, told by its cells."""

import re
from collections.abc import Callable

from assignments.roster.groups import is_group_code
from assignments.roster.titles import is_address

# A list has a few odd cells; a column of something else has few that fit.
MOST = 0.7
GUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
# Shorter numbers are marks and years, and longer ones telephones.
ID_NUMBER = re.compile(r"([^\W\d_]{1,3} ?)?\d{5,9}")


def holds_addresses(cells: list[str]) -> bool:
    return _mostly(is_address, cells)


def holds_guids(cells: list[str]) -> bool:
    return _mostly(GUID.fullmatch, cells)


def holds_full_names(cells: list[str]) -> bool:
    return _varied(cells) and _mostly(lambda cell: 2 <= _name_words(cell) <= 5, cells)


def holds_name_parts(cells: list[str]) -> bool:
    return _varied(cells) and _mostly(lambda cell: _name_words(cell) == 1, cells)


def holds_groups(cells: list[str]) -> bool:
    return _mostly(is_group_code, cells)


def holds_ids(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and _mostly(ID_NUMBER.fullmatch, cells)


def _name_words(cell: str) -> int:
    words = cell.replace(",", " ").split()
    plain = all(len(word) < 40 and re.sub(r"[-'’ʼ.]", "", word).isalpha() for word in words)
    return len(words) if words and plain and words[0][0].isupper() and words[-1][0].isupper() else 0


def _varied(cells: list[str]) -> bool:
    return len(set(cells)) > len(cells) / 2


def _mostly(fits: Callable[[str], object], cells: list[str]) -> bool:
    return bool(cells) and sum(bool(fits(cell)) for cell in cells) >= MOST * len(cells)
