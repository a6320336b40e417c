"""Writes one snapshot of the database, and holds up nobody meanwhile."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models import BinaryField
from django.utils import timezone

from grader.operations.backup import tables
from grader.operations.backup.archive import GZIP_MARK, BackupError, Header, Heading, Writer

ROWS_AT_ONCE = 200
UPLOADS_AT_ONCE = 8


def back_up(stream: IO[bytes]) -> int:
    """Returns the number of rows written."""
    writer = Writer(stream)
    with _snapshot():
        header = _header()
        writer.record(header)
        kept = tables.kept_tables(header.migrations)
        rows = sum(_write_table(writer, table) for table in kept.values())
    writer.finish()
    return rows


def back_up_to(path: Path) -> int:
    """Whatever happens, `path` is as it was or a whole backup."""
    if path.exists() and not _replaceable(path):
        raise BackupError(f"{path} exists and is no backup. Choose another name.")
    with whole_file(path) as stream:
        return back_up(stream)


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """A file of mode 0600, which takes the name only once all of it is on the disk."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".optgrade-", suffix=".partial")
    try:
        with open(descriptor, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(descriptor)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _replaceable(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as existing:
        return existing.read(2) in (GZIP_MARK, b"")


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor != "sqlite":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    # The usual IMMEDIATE transaction would hold the write lock, and so stop every upload.
    sqlite: Any = connection
    sqlite.ensure_connection()
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic():
            yield
    finally:
        sqlite.transaction_mode = usual


def _header() -> Header:
    migrations = tables.applied_migrations()
    if not migrations:
        raise BackupError(
            f"The database {connection.settings_dict['NAME']} has no tables, so there is nothing "
            "to back up. Check OPTGRADE_DATA_DIR and DATABASE_URL."
        )
    if unknown := tables.unknown_migrations(migrations):
        raise BackupError(
            f"A newer optgrade has migrated the database ({unknown[0]}). Back up with that one."
        )
    return Header(
        optgrade=version("optgrade"),
        created_at=timezone.now(),
        migrations=migrations,
        seed_secret=settings.OPTGRADE_SEED_SECRET,
    )


def _write_table(writer: Writer, table: tables.Table) -> int:
    fields = tables.fields_of(table)
    rows = table._base_manager.order_by("pk")
    heading = Heading(
        table=table._meta.db_table,
        columns=list(fields),
        rows=rows.count(),
        last_id=tables.last_id(table),
    )
    writer.record(heading)
    heavy = any(isinstance(field, BinaryField) for field in fields.values())
    values = rows.values_list(*(field.attname for field in fields.values()))
    for row in values.iterator(chunk_size=UPLOADS_AT_ONCE if heavy else ROWS_AT_ONCE):
        writer.row(row)
    return heading.rows
