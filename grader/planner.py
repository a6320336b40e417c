"""What each connection tells PostgreSQL's planner, unless the operator has said otherwise."""

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.dispatch import receiver

# Compiling a query takes up to seconds, and none of ours runs long enough to earn that back.
# The usual cost of a random page, 4, is a spinning disk's: it has every run read to find a class's.
SETTINGS = """
SELECT set_config(name, ours.setting, false)
FROM (VALUES ('jit', 'off'), ('random_page_cost', '1.1')) AS ours (name, setting)
JOIN pg_settings USING (name) WHERE source = 'default'
"""


@receiver(connection_created)
def advise_planner(connection: BaseDatabaseWrapper, **_signal: object) -> None:
    if connection.vendor == "postgresql":
        connection.connection.execute(SETTINGS)
