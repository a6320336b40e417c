"""The file: gzipped JSON lines. A header, then each table's heading and rows, then an end mark."""

import base64
import gzip
import json
import zlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import IO, Any, TypeVar

from pydantic import BaseModel, Field, ValidationError

FORMAT = "optgrade-backup"
VERSION = 1
GZIP_MARK = b"\x1f\x8b"
# Far above the largest upload or report, and yet a bound on what a foreign file can make us hold.
MAX_LINE_BYTES = 256 * 2**20
_END = {"end": True}


class BackupError(Exception):
    """The message names the cause and, where there is one, the cure."""


class Damaged(BackupError):
    def __init__(self, cause: object) -> None:
        super().__init__(f"The file is damaged, or is no optgrade backup: {cause}.")


class Header(BaseModel):
    format: str = FORMAT
    version: int = VERSION
    optgrade: str
    created_at: datetime
    migrations: list[tuple[str, str]] = Field(min_length=1)
    seed_secret: str = Field(min_length=1)


class Heading(BaseModel):
    table: str
    columns: list[str]
    rows: int
    last_id: int | None
    """The highest id ever given out, which may be a deleted row's."""


Record = TypeVar("Record", Header, Heading)


class Writer:
    def __init__(self, stream: IO[bytes]) -> None:
        # The lowest level: a snapshot is held open for as long as this takes.
        self._packer = zlib.compressobj(1, wbits=zlib.MAX_WBITS | 16)
        self._stream = stream

    def record(self, record: Header | Heading) -> None:
        self._line(record.model_dump(mode="json"))

    def row(self, values: Sequence[Any]) -> None:
        self._line(values)

    def finish(self) -> None:
        """Without this the stream is not even whole gzip, so a failed backup cannot pass."""
        self._line(_END)
        self._stream.write(self._packer.flush())
        self._stream.flush()

    def _line(self, value: object) -> None:
        text = json.dumps(value, separators=(",", ":"), default=_as_text)
        self._stream.write(self._packer.compress(f"{text}\n".encode()))


class Reader:
    def __init__(self, stream: IO[bytes]) -> None:
        self._lines = gzip.GzipFile(fileobj=stream, mode="rb")
        self.bytes_read = 0

    def header(self) -> Header:
        match self._value():
            case {"format": str(name), "version": int(version)} as fields if name == FORMAT:
                if version > VERSION:
                    raise BackupError(
                        f"The backup has format {version}, and this optgrade reads up to "
                        f"{VERSION}. Upgrade optgrade, then restore."
                    )
                return _parse(Header, fields)
        raise Damaged("it has no backup's header")

    def headings(self) -> Iterator[Heading]:
        """Read each one's rows before asking for the next."""
        while (value := self._value()) != _END:
            yield _parse(Heading, value)
        # Only at the very end does gzip compare its checksum.
        if self._line():
            raise Damaged("it goes on after its end")

    def rows(self, heading: Heading) -> Iterator[list[Any]]:
        for _ in range(heading.rows):
            row = self._value()
            if not isinstance(row, list) or len(row) != len(heading.columns):
                raise Damaged(f"a row of {heading.table} is malformed")
            yield row

    def _value(self) -> Any:
        line = self._line()
        if not line:
            raise Damaged("it ends too soon")
        try:
            return json.loads(line)
        except (ValueError, RecursionError):
            raise Damaged("a line is not JSON") from None

    def _line(self) -> bytes:
        try:
            line = self._lines.readline(MAX_LINE_BYTES)
        except EOFError:
            raise Damaged("it ends too soon") from None
        except (gzip.BadGzipFile, zlib.error) as error:
            raise Damaged(error) from None
        self.bytes_read += len(line)
        return line


def _parse(kind: type[Record], value: object) -> Record:
    try:
        return kind.model_validate(value)
    except ValidationError:
        raise Damaged(f"a {kind.__name__.lower()} is malformed") from None


def _as_text(value: object) -> str:
    """The form that the field's `to_python` reads back."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)
