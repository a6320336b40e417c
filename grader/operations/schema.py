"""Who may change the database's tables, and what a command is told when they are not ready.

A command makes the tables unasked only in the data folder's own database, and only while that is
new. Any other may hold grades that are not backed up, or be in use by an older optgrade.
"""

import os

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from filelock import FileLock

MIGRATE = "optgrade manage migrate"


class SchemaNotReady(Exception):
    """The message names the database and the remedy."""


def due_migrations() -> int:
    executor = MigrationExecutor(connection)
    return len(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def migrate() -> None:
    with _one_at_a_time():
        call_command("migrate", interactive=False, verbosity=0)


def create_if_new() -> None:
    if os.environ.get("DATABASE_URL"):
        return
    with _one_at_a_time():
        if _is_new():
            call_command("migrate", interactive=False, verbosity=0)


def require_current() -> None:
    """Return only if the tables are as the code expects them."""
    create_if_new()
    if not (due := due_migrations()):
        return
    name = connection.settings_dict["NAME"]
    if _is_new():
        raise SchemaNotReady(
            f"The database {name} has no tables yet. If DATABASE_URL names the right one, "
            f"run `{MIGRATE}`, or `optgrade restore FILE` to fill it from a backup."
        )
    raise SchemaNotReady(
        f"The database {name} is older than this optgrade (migrations due: {due}). "
        f"Stop the site, run `optgrade backup FILE`, then `{MIGRATE}`."
    )


def _is_new() -> bool:
    return not MigrationRecorder(connection).applied_migrations()


def _one_at_a_time() -> FileLock:
    """Of commands that start together, the later must not take half-made tables for old ones."""
    return FileLock(settings.DATA_DIR / "schema.lock")
