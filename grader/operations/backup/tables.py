"""The tables as they are after given migrations, which need not be as today's models say."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import AutoField, Field, Model

Migration = tuple[str, str]
Table = type[Model]

# Django derives the first two from the code. A session is void without the secret key.
_APPS_LEFT_OUT = {"auth", "contenttypes", "sessions"}
# These are out of date within the hour.
_MODELS_LEFT_OUT = {"assignments.worker", "assignments.practicerun", "assignments.ltilaunch"}


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def unknown_migrations(migrations: Collection[Migration]) -> list[str]:
    known = MigrationLoader(None).disk_migrations
    return [f"{app}.{name}" for app, name in migrations if (app, name) not in known]


def newest(migrations: Collection[Migration]) -> list[Migration]:
    """Those that none of the others depends on. Migrating to them applies all."""
    nodes = MigrationLoader(None).graph.node_map
    present = [each for each in migrations if each in nodes]
    parents = {parent.key for each in present for parent in nodes[each].parents}
    return [each for each in present if each not in parents]


def all_tables(migrations: Collection[Migration]) -> dict[str, Table]:
    state = MigrationLoader(None).project_state(newest(migrations))
    models = state.apps.get_models(include_auto_created=True)
    return {
        model._meta.db_table: model
        for model in models
        if model._meta.managed and not model._meta.proxy
    }


def kept_tables(migrations: Collection[Migration]) -> dict[str, Table]:
    return {
        name: table
        for name, table in sorted(all_tables(migrations).items())
        if table._meta.app_label not in _APPS_LEFT_OUT
        and table._meta.label_lower not in _MODELS_LEFT_OUT
    }


def fields_of(table: Table) -> "dict[str, Field[Any, Any]]":
    return {str(field.column): field for field in table._meta.local_fields if field.concrete}


def last_id(table: Table) -> int | None:
    if not isinstance(table._meta.pk, AutoField):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(
                "SELECT seq FROM sqlite_sequence WHERE name = %s", [table._meta.db_table]
            )
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)",
                [table._meta.db_table, table._meta.pk.column],
            )
        row = cursor.fetchone()
    return (row and row[0]) or None


def set_last_id(table: Table, value: int) -> None:
    name = table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, value])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [name, table._meta.pk.column, value],
            )


def insert(name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Values as the driver takes them, by its quickest way. Give a few megabytes at a time:
    libpq keeps all that the server has not read yet."""
    quote = connection.ops.quote_name
    target = f"{quote(name)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
