"""Places in the student's code."""

from worker.execution import Execution, Program
from worker.report import Location

MAX_SOURCE = 200
MAX_FRAMES = 12


def locate(program: Program, file: str, line: int) -> Location | None:
    """None unless the program has that line: a sandbox can claim anything."""
    lines = program.files[file].split("\n") if file in program.files else []
    if not 1 <= line <= len(lines):
        return None
    return Location(file=file, line=line, source=lines[line - 1].strip()[:MAX_SOURCE])


def traceback_of(program: Program, execution: Execution) -> tuple[Location, ...]:
    found = (locate(program, frame.file, frame.line) for frame in execution.frames[-MAX_FRAMES:])
    return tuple(location for location in found if location)
