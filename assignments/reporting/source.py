"""A submission's code as the grader read it, so that line numbers agree with the report's."""

import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from assignments.submissions.models import Submission
from worker.intake import Rejection, Upload, read_files
from worker.report import Location, Report
from worker.showing.causes import places_of

MOST_LINES = 3000
LONGEST_LINE = 400


class SourcePart(NamedTuple):
    """A file, or one cell of a notebook."""

    name: str
    text: str
    cell: int | None = None
    first_line: int = 1
    marked_lines: tuple[int, ...] = ()
    cut: bool = False


class Code(NamedTuple):
    files: list[SourcePart]
    cut: bool


def code_of(submission: Submission, report: Report | None) -> Code:
    """Empty for an upload that cannot be read."""
    places = [place for each in (report.findings if report else ()) for place in places_of(each)]
    parts = parts_of(submission) or []
    return bounded([part._replace(marked_lines=_marks(part, places)) for part in parts])


def parts_of(submission: Submission) -> list[SourcePart] | None:
    """All of its code; None if it cannot be read."""
    try:
        return list(_parts(Upload(submission.file_name, bytes(submission.content))))
    except Rejection:
        return None


def bounded(parts: Sequence[SourcePart]) -> Code:
    """At most `MOST_LINES` in all. The parts with a marked line are served first."""
    share = MOST_LINES // max(1, sum(bool(part.marked_lines) for part in parts))
    left, shown = MOST_LINES, {}
    for index, part in sorted(enumerate(parts), key=lambda each: not each[1].marked_lines):
        if room := min(left, share) if part.marked_lines else left:
            shown[index] = _excerpt(part, room)
            left -= len(rows_of(shown[index].text))
    files = [shown[index] for index in sorted(shown)]
    return Code(files, cut=len(files) < len(parts) or any(part.cut for part in files))


def rows_of(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n")


def shortened(row: str) -> str:
    return row if len(row) <= LONGEST_LINE else row[:LONGEST_LINE] + "…"


def _parts(upload: Upload) -> Iterator[SourcePart]:
    sources = read_files(upload)
    for name in sources.files:
        text = sources.shown(name)
        if name not in sources.cells:
            yield SourcePart(name, text)
            continue
        rows = text.split("\n")
        for cell in sources.cells[name]:
            code = "\n".join(rows[cell.first_line - 1 : cell.last_line])
            if code.strip():
                yield SourcePart(name, code + "\n", cell.number)


def _marks(part: SourcePart, places: Sequence[Location]) -> tuple[int, ...]:
    """In the findings' order, so that the line to fix first comes first."""
    here = (place.line for place in places if (place.file, place.cell) == (part.name, part.cell))
    return tuple(dict.fromkeys(here))


def _excerpt(part: SourcePart, room: int) -> SourcePart:
    rows = rows_of(part.text)
    wanted = part.marked_lines[0] if part.marked_lines else 1
    start = 0 if wanted <= room else max(0, min(wanted - 1 - room // 2, len(rows) - room))
    kept = [shortened(row) for row in rows[start : start + room]]
    if kept == rows:
        return part
    return part._replace(text="\n".join(kept) + "\n", first_line=start + 1, cut=True)


def anchor(file: str, line: int, cell: int | None = None) -> str:
    return f"code-{zlib.crc32(file.encode()):x}-{cell or 0}-{line}"
