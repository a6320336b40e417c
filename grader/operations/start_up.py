"""What the web server, a worker and the sweeper make sure of before they start."""

import os
import sys
from contextlib import suppress

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection

from grader.operations import schema


def require_tables() -> None:
    try:
        # A database that is down may come back, and each of these processes outlasts that.
        with suppress(DatabaseError):
            schema.require_current()
    except schema.SchemaNotReady as error:
        sys.exit(f"optgrade: {error}")
    finally:
        # Processes forked later must not share the connection.
        connection.close()


def require_shared_broker(url: str) -> None:
    """The embedded broker is private to its launcher, so waiting for it would never end."""
    if url == settings.OPTGRADE_NO_BROKER_URL and not os.environ.get("REDIS_URL"):
        sys.exit(
            "optgrade: This process needs a broker. Set REDIS_URL to the one that the site uses, "
            "or run `optgrade serve`, which starts a broker and a worker of its own."
        )
