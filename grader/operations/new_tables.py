"""A new database gets each table in its last form, without passing through the earlier ones.

Step by step, Django rebuilds nearly every model for each field that a migration adds, which takes
seconds. tests/grader/operations/test_new_tables.py holds that both ways end in the same tables.
"""

from collections.abc import Sequence
from itertools import takewhile

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.operations import fields, models
from django.db.migrations.state import ProjectState

# Their code only rewrites rows that exist, and a new database has none.
ONLY_REWRITE_ROWS = {
    "account.0006_emailaddress_lower",
    "account.0008_emailaddress_unique_primary_email_fixup",
    "assignments.0005_fingerprints",
    "auth.0011_update_proxy_permissions",
    "contenttypes.0002_remove_content_type_name",
}


def make_if_new(
    connection: BaseDatabaseWrapper, targets: Sequence[tuple[str, str]] | None = None
) -> int:
    """Returns how many migrations that applied. The caller runs the rest in the usual way.

    It stops before the first that has code or SQL of its own, whose effect the models do not show.
    """
    executor = MigrationExecutor(connection)
    if executor.loader.applied_migrations or executor.loader.detect_conflicts():
        return 0
    plan = executor.migration_plan(
        executor.loader.graph.leaf_nodes() if targets is None else targets
    )
    covered = list(takewhile(_shows_in_the_models, (migration for migration, _ in plan)))
    state = ProjectState(real_apps=executor.loader.unmigrated_apps)
    for migration in covered:
        migration.mutate_state(state, preserve=False)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for app, name in state.models:
            model = state.apps.get_model(app, name)
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for migration in covered:
            executor.record_migration(migration)
    return len(covered)


def _shows_in_the_models(migration: Migration) -> bool:
    return str(migration) in ONLY_REWRITE_ROWS or all(
        type(each).__module__ in (fields.__name__, models.__name__) for each in migration.operations
    )
