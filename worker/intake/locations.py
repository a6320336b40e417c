"""Places in the student's code."""

from worker.intake.program import Program, Sources
from worker.report import Location

MAX_SOURCE = 200


def locate(code: Program | Sources, file: str, line: int) -> Location | None:
    """None unless the code has that line: a sandbox can claim anything."""
    sources = code if isinstance(code, Sources) else code.original or Sources(code.files)
    lines = sources.shown(file).split("\n") if file in sources.files else []
    if not 1 <= line <= len(lines):
        return None
    source = lines[line - 1].strip()[:MAX_SOURCE]
    if cell := sources.cell_at(file, line):
        return Location(file=file, line=line - cell.first_line + 1, source=source, cell=cell.number)
    return Location(file=file, line=line, source=source)
