"""The difference between the code of two uploads, as the grader read it."""

from collections.abc import Callable, Iterator, Sequence
from difflib import Match, SequenceMatcher
from posixpath import basename
from typing import Literal, NamedTuple

from assignments.reporting.source import MOST_LINES, SourcePart, rows_of, shortened

CONTEXT_LINES = 3
# difflib takes cubic time on unlucky input. This many steps are well under a second, and some
# hundred times what a lab of 500 lines needs.
MOST_STEPS = 2_000_000
# Of the two files' distinct lines, the share in common from which one is the other renamed.
RENAMED_SHARE = 0.3

LineKind = Literal["same", "removed", "added"]


class Place(NamedTuple):
    cell: int | None
    line: int


class DiffLine(NamedTuple):
    kind: LineKind
    text: str
    before: Place | None
    after: Place | None


class FileChange(NamedTuple):
    before: str | None
    """Its name in the first upload. None for a new file."""
    after: str | None
    removed: int
    added: int
    hunks: list[list[DiffLine]]
    cut: bool


class _File(NamedTuple):
    """A notebook is its cells' lines in a row, so that a new cell moves nothing after it."""

    name: str | None
    rows: list[str]
    places: list[Place]


_ABSENT = _File(None, [], [])


def code_changes(before: Sequence[SourcePart], after: Sequence[SourcePart]) -> list[FileChange]:
    """Every file of the two, with at most `MOST_LINES` lines of hunks in all."""
    matcher, room, changes = _Matcher(), MOST_LINES, []
    for old, new in _paired(_files(before), _files(after)):
        matcher.set_seqs(old.rows, new.rows)
        groups = matcher.get_grouped_opcodes(CONTEXT_LINES) if old.rows != new.rows else ()
        hunks = [[line for edit in group for line in _lines(old, new, *edit)] for group in groups]
        kinds = [line.kind for hunk in hunks for line in hunk]
        shown = []
        for hunk in hunks:
            if kept := [line._replace(text=shortened(line.text)) for line in hunk[:room]]:
                shown.append(kept)
                room -= len(kept)
        removed, added = kinds.count("removed"), kinds.count("added")
        changes.append(FileChange(old.name, new.name, removed, added, shown, cut=shown != hunks))
    return changes


class _Matcher(SequenceMatcher[str]):
    """Once its steps are spent, it matches only the lines that begin or end both ranges.

    The difference is then longer than it need be, but still true.
    """

    a: Sequence[str]
    b: Sequence[str]
    b2j: dict[str, list[int]]
    steps = MOST_STEPS

    def find_longest_match(
        self, alo: int = 0, ahi: int | None = None, blo: int = 0, bhi: int | None = None
    ) -> Match:
        old, new = self.a[alo:ahi], self.b[blo:bhi]
        if self.steps > 0:
            self.steps -= len(new) + sum(1 + len(self.b2j.get(row, ())) for row in old)
        if self.steps > 0:
            return super().find_longest_match(alo, ahi, blo, bhi)
        if size := shared_start(old, new):
            return Match(alo, blo, size)
        size = shared_start(old[::-1], new[::-1])
        return Match(alo + len(old) - size, blo + len(new) - size, size)


def shared_start(one: Sequence[str], other: Sequence[str]) -> int:
    differing = (n for n, (x, y) in enumerate(zip(one, other, strict=False)) if x != y)
    return next(differing, min(len(one), len(other)))


def _files(parts: Sequence[SourcePart]) -> list[_File]:
    files: dict[str, _File] = {}
    for part in parts:
        file = files.setdefault(part.name, _File(part.name, [], []))
        for number, row in enumerate(rows_of(part.text) if part.text else (), part.first_line):
            file.rows.append(row)
            file.places.append(Place(part.cell, number))
    return list(files.values())


def _paired(before: list[_File], after: list[_File]) -> list[tuple[_File, _File]]:
    """Students rename files and folders between attempts, and paste what they had uploaded."""
    if len(before) == len(after) == 1:
        return [(before[0], after[0])]
    olds, news = ({file.name or "": file for file in side} for side in (before, after))
    old_rows, new_rows = (
        {name: {row.strip() for row in file.rows} - {""} for name, file in side.items()}
        for side in (olds, news)
    )

    def likeness(old: str, new: str) -> float:
        common = len(old_rows[old] & new_rows[new])
        return common / max(1, len(old_rows[old]) + len(new_rows[new]) - common)

    rules: tuple[Callable[[str, str], bool], ...] = (
        lambda old, new: old == new,
        lambda old, new: basename(old) == basename(new),
        lambda old, new: likeness(old, new) >= RENAMED_SHARE,
    )
    pairs = []
    for fits in rules:
        for new in list(news):
            if fitting := [(likeness(old, new), old) for old in olds if fits(old, new)]:
                pairs.append((olds.pop(max(fitting)[1]), news.pop(new)))
    pairs += [(old, _ABSENT) for old in olds.values()] + [(_ABSENT, new) for new in news.values()]
    return sorted(pairs, key=lambda pair: pair[1].name or pair[0].name or "")


def _lines(
    old: _File, new: _File, edit: str, old_start: int, old_end: int, new_start: int, new_end: int
) -> Iterator[DiffLine]:
    olds, news = range(old_start, old_end), range(new_start, new_end)
    if edit == "equal":
        for i, j in zip(olds, news, strict=True):
            yield DiffLine("same", new.rows[j], old.places[i], new.places[j])
    else:
        yield from (DiffLine("removed", old.rows[i], old.places[i], None) for i in olds)
        yield from (DiffLine("added", new.rows[j], None, new.places[j]) for j in news)
