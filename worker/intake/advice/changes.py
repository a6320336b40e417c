"""Puts all that must change into one message."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from reference.text import Text, say
from worker.intake.locations import locate
from worker.intake.program import Change, Sources
from worker.report import Location

MAX_NAME = 80
_MAX_CHANGES = 25
_MAX_PLACES = 40
_ALSO = say("Make all of these changes, then upload again. Lines are counted as in this upload.")
_REMARKS = say("For your information only, with nothing more to change:")


def change(
    sources: Sources, text: Text, lines: Iterable[tuple[str, int]], sure: bool = False
) -> Change:
    found = (locate(sources, *each) for each in sorted(set(lines))[: _MAX_PLACES + 1])
    return Change(text, tuple(filter(None, found)), sure)


def joined(texts: Sequence[Text | str], separator: str) -> Text:
    """Its template has no words, so it needs no translation."""
    values: dict[str, str | int | Text] = {f"part{n}": each for n, each in enumerate(texts)}
    return Text(separator.join(f"{{{name}}}" for name in values), values)


def listed(names: Iterable[str]) -> str:
    return ", ".join(names)[:200]


def with_changes(head: Text, changes: Sequence[Change], sources: Sources) -> Text:
    remarks = {str(each.text): joined(["-", each.text], " ") for each in changes if each.remark}
    changes = [each for each in changes if not each.remark]
    # The last is the wrapper, without which the others are of no use.
    changes = [*changes[:-1][: _MAX_CHANGES - 1], *changes[-1:]]
    items = [_item(each, len(sources.files) > 1) for each in changes]
    if len(items) > 1:
        items = [_ALSO, *(joined([f"{n}.", each], " ") for n, each in enumerate(items, 1))]
    after: list[Text | str] = ["", _REMARKS, *remarks.values()] if remarks else []
    return joined([head, *items, *after], "\n")


def lists_changes(text: Text) -> bool:
    return "\n" in text.template


def _item(each: Change, name_files: bool) -> Text:
    if not each.places:
        return each.text
    groups = groupby(each.places[:_MAX_PLACES], lambda place: (place.file, place.cell))
    parts = [_lines(list(places), name_files) for _, places in groups]
    parts += [say("and all others like them")] * (len(each.places) > _MAX_PLACES)
    return joined([joined(parts, "; "), each.text], ": ")


def _lines(places: list[Location], name_file: bool) -> Text:
    numbers = ", ".join(str(each.line) for each in places)
    text = say("Lines {lines}", lines=numbers) if places[1:] else say("Line {line}", line=numbers)
    if cell := places[0].cell:
        text = say("{lines} of cell {cell}", lines=text, cell=cell)
    return say("{lines} in {file}", lines=text, file=places[0].file) if name_file else text
