"""The short way to a new database's tables ends where the migrations do."""

import os
import re
from collections import Counter
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import pytest
from django.db import connections, migrations
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from grader.operations.new_tables import make_if_new
from tests.postgres import empty_database

FIRST = ("assignments", "0001_initial")
# PostgreSQL's own words for all that it keeps. It names unnamed constraints by their history.
DEFINITIONS = """
SELECT table_name::text, concat_ws(' ', column_name, udt_name, character_maximum_length,
    is_nullable, column_default, is_identity, collation_name)
FROM information_schema.columns WHERE table_schema = 'public'
UNION ALL SELECT conrelid::regclass::text, pg_get_constraintdef(oid)
FROM pg_constraint WHERE connamespace = 'public'::regnamespace
UNION ALL SELECT tablename::text, regexp_replace(indexdef, 'INDEX \\S+', '')
FROM pg_indexes WHERE schemaname = 'public'
"""


@pytest.fixture
def new_database(db, tmp_path_factory):
    """Of the kind that the suite runs on. It stands in for the suite's, which migrations name."""
    usual = connections["default"]

    @contextmanager
    def named(name):
        connections["default"] = type(usual)(usual.settings_dict | {"NAME": name})
        try:
            with closing(connections["default"]) as database:
                yield database
        finally:
            connections["default"] = usual

    @contextmanager
    def new_database():
        if usual.vendor == "sqlite":
            with named(tmp_path_factory.mktemp("new") / "tables.sqlite3") as database:
                yield database
        else:
            with (
                empty_database(os.environ["OPTGRADE_TEST_DATABASE_URL"]) as url,
                named(urlsplit(url).path[1:]) as database,
            ):
                yield database

    return new_database


def migrate(database):
    executor = MigrationExecutor(database)
    executor.migrate(executor.loader.graph.leaf_nodes())


def contents(database):
    """Every column, constraint and index, in no order, and how many rows each table has."""
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            found = Counter(cursor.execute(DEFINITIONS).fetchall())
        else:
            found = Counter()
            for table, sql in cursor.execute("SELECT tbl_name, sql FROM sqlite_master").fetchall():
                found.update((table, part.strip()) for part in re.split(r"[(,)]", sql or ""))
        for table in database.introspection.table_names():
            found[table, *cursor.execute(f"SELECT count(*) FROM {table}").fetchone()] += 1
    return found, set(MigrationLoader(database).applied_migrations)


@pytest.mark.slow
def test_both_ways_give_the_same_tables(new_database):
    with new_database() as database:
        migrate(database)
        by_steps = contents(database)
        assert make_if_new(database) == 0
    with new_database() as database:
        assert make_if_new(database) > 30
        migrate(database)
        assert contents(database) == by_steps


def test_a_migration_with_sql_of_its_own_is_left_to_run(new_database, monkeypatch):
    first = type(MigrationLoader(None).disk_migrations[FIRST])
    monkeypatch.setattr(first, "operations", [*first.operations, migrations.RunSQL("SELECT 1")])
    with new_database() as database:
        make_if_new(database)
        assert FIRST not in MigrationLoader(database).applied_migrations
        assert "assignments_course" not in database.introspection.table_names()
