"""What a student hands in, and the refusal of it."""

from dataclasses import dataclass
from pathlib import Path

from reference.text import Text
from worker.report import Finding, Location

MAX_UPLOAD_BYTES = 1_000_000


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @classmethod
    def from_path(cls, path: Path) -> "Upload":
        """Reads one byte past the limit at most, which is enough to refuse the file."""
        with path.open("rb") as file:
            return cls(path.name, file.read(MAX_UPLOAD_BYTES + 1))


class Rejection(Exception):
    """The upload cannot be loaded. Its report has this one finding and a score of 0."""

    def __init__(self, code: str, text: Text, location: Location | None = None) -> None:
        super().__init__(text)
        self.finding = Finding(code=code, text=text, location=location)
