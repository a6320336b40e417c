"""What each connection to PostgreSQL is tuned with."""

from functools import cache
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.dispatch import receiver

# For the planner, unless the operator has set them.
# Compiling a query takes up to seconds, and none of ours runs long enough to earn that back.
# The usual cost of a random page, 4, is a spinning disk's: it has every run read to find a class's.
SETTINGS = """
SELECT set_config(name, ours.setting, false)
FROM (VALUES ('jit', 'off'), ('random_page_cost', '1.1')) AS ours (name, setting)
JOIN pg_settings USING (name) WHERE source = 'default'
"""


@receiver(connection_created)
def tune(connection: BaseDatabaseWrapper, **_signal: object) -> None:
    if connection.vendor == "postgresql":
        connection.connection.execute(SETTINGS)
        connection.connection.cursor_factory = _quick(connection.connection.cursor_factory)


@cache
def _quick(usual: type) -> type:
    """Django parses times in Python, which is half the cost of reading a class's attempts.

    psycopg's compiled parser gives the same, since Django keeps the connection in UTC.
    """
    from psycopg.types.datetime import TimestamptzLoader

    class Cursor(usual):
        def __init__(self, *args: Any, **kwargs: Any) -> None:
            super().__init__(*args, **kwargs)
            self.adapters.register_loader("timestamptz", TimestamptzLoader)

    return Cursor
