"""In one transaction: the backup's schema, its rows, then the migrations made since."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import (
    DataError,
    IntegrityError,
    OperationalError,
    connection,
    connections,
    transaction,
)
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field

from assignments.lti.marks.sending import note_restore
from grader.operations import new_tables
from grader.operations.backup import seed_secret, tables
from grader.operations.backup.archive import BackupError, Damaged, Header, Heading, Reader

BATCH_BYTES = 2**20
# All that is worth keeping belongs to an account or a course.
_SIGNS_OF_USE = {"assignments_user": "accounts", "assignments_course": "courses"}
# JSON gives the values of these fields just as the databases take them.
_AS_READ = {
    **dict.fromkeys(["CharField", "TextField"], str),
    **dict.fromkeys(
        ["BigAutoField", "BigIntegerField", "IntegerField", "PositiveIntegerField"], int
    ),
    "BooleanField": bool,
    "FloatField": float,
}


def restore(stream: IO[bytes]) -> int:
    """Returns the number of rows restored. After an exception the install is as it was."""
    reader = Reader(stream)
    header = reader.header()
    if unknown := tables.unknown_migrations(header.migrations):
        raise BackupError(
            f"The backup is from a newer optgrade ({header.optgrade}, migration {unknown[0]}). "
            "Upgrade optgrade, then restore."
        )
    _require_empty()
    with seed_secret.adopted(header.seed_secret), _written_once(), _schema_transaction():
        _drop_tables()
        targets = tables.newest(header.migrations)
        new_tables.make_if_new(connection, targets)
        _migrate(targets)
        rows = _load(reader, header)
        _migrate(MigrationLoader(None).graph.leaf_nodes())
        # Nothing is left to apply, but the command also has Django fill its own tables.
        call_command("migrate", interactive=False, verbosity=0)
        note_restore()
    return rows


@contextmanager
def _written_once() -> Iterator[None]:
    """SQLite's write-ahead log would hold a second copy of everything, and be searched for every
    page. A rollback journal is as safe, and holds only what the empty install had."""
    if connection.vendor != "sqlite":
        yield
        return
    _try_journal("DELETE")
    try:
        yield
    finally:
        _try_journal("WAL")


def _try_journal(mode: str) -> None:
    """SQLite refuses while a site has the file open. Every new connection goes back to WAL."""
    with connection.cursor() as cursor:
        (patience,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout=0").fetchall()
        with suppress(OperationalError):
            cursor.execute(f"PRAGMA journal_mode={mode}").fetchall()
        cursor.execute(f"PRAGMA busy_timeout={patience:d}").fetchall()


@contextmanager
def _schema_transaction() -> Iterator[None]:
    # SQLite changes a schema only with foreign keys off, and cannot switch them in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def _migrate(targets: list[tables.Migration]) -> None:
    def settle(action: str, *_: object) -> None:
        # What each migration's own commit would do. PostgreSQL alters no table with checks
        # pending, and the next step may count on their being deferred again.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    MigrationExecutor(connection, settle).migrate(targets)


def _require_empty() -> None:
    present = connection.introspection.table_names()
    with connection.cursor() as cursor:
        for table, things in _SIGNS_OF_USE.items():
            if table in present and cursor.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchone():
                raise BackupError(
                    f"This install is not empty: it has {things}. Restore into a new data folder "
                    "(OPTGRADE_DATA_DIR) or a new database (DATABASE_URL)."
                )


def _drop_tables() -> None:
    """An empty install may be migrated already, and to a later state than the backup's."""
    applied = tables.applied_migrations()
    if not applied:
        return
    if unknown := tables.unknown_migrations(applied):
        raise BackupError(
            f"A newer optgrade has migrated the database ({unknown[0]}). Restore with that one."
        )
    names = [connection.ops.quote_name(name) for name in tables.all_tables(applied)]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"LOCK TABLE {', '.join(names)}")
        # Again, now that nobody else can write.
        _require_empty()
        for name in names:
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": name})
    MigrationRecorder(connection).flush()


def _load(reader: Reader, header: Header) -> int:
    expected, rows = tables.kept_tables(header.migrations), 0
    for heading in reader.headings():
        table = expected.pop(heading.table, None)
        if table is None or sorted(heading.columns) != sorted(tables.fields_of(table)):
            raise Damaged(f"its table {heading.table} is not as its migrations make it")
        try:
            _insert(reader, heading, table)
        except (ValidationError, ValueError, TypeError, OverflowError):
            raise Damaged(f"a value in {heading.table} is malformed") from None
        except (DataError, IntegrityError) as error:
            raise BackupError(f"The database refuses a row of {heading.table}: {error}") from None
        rows += heading.rows
    if expected:
        raise Damaged(f"it lacks the table {min(expected)}")
    try:
        connection.check_constraints()
    except IntegrityError:
        raise Damaged("a row refers to one that is not there") from None
    return rows


def _insert(reader: Reader, heading: Heading, table: tables.Table) -> None:
    # In SQL, since saving a model would put the present time in its automatic dates.
    by_column = tables.fields_of(table)
    readers = [_reader_of(by_column[column]) for column in heading.columns]
    with connection.cursor() as cursor:
        # A migration may have put rows here; the backup has them as they later became.
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(heading.table)}")
    for batch in _batches(reader, heading):
        rows = [[read(value) for read, value in zip(readers, row, strict=True)] for row in batch]
        tables.insert(heading.table, heading.columns, rows)
    if heading.last_id:
        tables.set_last_id(table, heading.last_id)


def _reader_of(field: "Field[Any, Any]") -> Callable[[Any], Any]:
    """From a value in the file to what the driver takes."""
    plain = _AS_READ.get(getattr(field, "target_field", field).get_internal_type())
    database = connections[connection.alias]

    def read(value: Any) -> Any:
        if type(value) is plain:
            return value
        return field.get_db_prep_save(field.to_python(value), database)

    return read


def _batches(reader: Reader, heading: Heading) -> Iterator[list[list[Any]]]:
    batch, start = [], reader.bytes_read
    for row in reader.rows(heading):
        batch.append(row)
        if reader.bytes_read - start >= BATCH_BYTES:
            yield batch
            batch, start = [], reader.bytes_read
    if batch:
        yield batch
