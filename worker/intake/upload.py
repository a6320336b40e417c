"""What a student hands in."""

import io
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from worker.intake.folders import code_in
from worker.intake.limits import MAX_UPLOAD_BYTES, Budget, check_size
from worker.intake.paths import base_name, clean_path, unused_name
from worker.intake.rejection import Rejection

__all__ = ["Rejection", "Upload"]


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @classmethod
    def from_path(cls, path: Path) -> "Upload":
        """A file as it is, or a folder's work as a zip. Raises `Rejection` or `OSError`."""
        if not path.is_dir():
            return cls(path.name, _read(path))
        root = path.resolve()
        top = base_name(root.name).lstrip("._") or "solution"
        files = ((f"{top}/{name}", _read(root / name)) for name in code_in(root))
        return cls(f"{top}.zip", _pack(_collect(files)))

    @classmethod
    def from_files(cls, files: Iterable[tuple[str, bytes]]) -> "Upload":
        """One file stays as it is. Several become a zip, the same for the same files."""
        named = _collect(files)
        if len(named) == 1:
            [(name, content)] = named.items()
            return cls(base_name(name), content)
        return cls("solution.zip", _pack(named))


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        content = file.read(MAX_UPLOAD_BYTES + 1)
    check_size(len(content))
    return content


def _collect(files: Iterable[tuple[str, bytes]]) -> dict[str, bytes]:
    named: dict[str, bytes] = {}
    budget, size = Budget(), 0
    for name, content in files:
        budget.entries.spend(1)
        check_size(size := size + len(content))
        named[unused_name(clean_path(name), named)] = content
    return named


def _pack(files: dict[str, bytes]) -> bytes:
    # Nothing is compressed or dated: the bytes depend on neither zlib's version nor the clock.
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, content)
    check_size(buffer.tell())
    return buffer.getvalue()
