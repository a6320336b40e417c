"""`optgrade backup` and `optgrade restore`"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.terminal import fail, progress

STANDARD_STREAM = "-"


def backup(
    file: Annotated[str, typer.Argument(help="The file to write, or - for standard output.")],
) -> None:
    """Write the database and the seed secret to one file. The site may keep running."""
    if file == STANDARD_STREAM and sys.stdout.isatty():
        fail("A backup is not for a terminal. Redirect it; with Compose, also give -T.")
    with _install(f"No backup was written to {file}."):
        from grader.operations.backup.saving import back_up, back_up_to

        rows = back_up(sys.stdout.buffer) if file == STANDARD_STREAM else back_up_to(Path(file))
    progress(f"Backed up {rows:,} rows. The file holds secrets and grades: keep it private.")


def restore(
    file: Annotated[str, typer.Argument(help="The backup, or - for standard input.")],
) -> None:
    """Fill an empty install from a backup: all of it or nothing."""
    if file == STANDARD_STREAM and sys.stdin.isatty():
        fail("Standard input is a terminal. Redirect the backup to it; with Compose, also give -T.")
    with (
        _install(f"Nothing was restored from {file}."),
        nullcontext(sys.stdin.buffer) if file == STANDARD_STREAM else open(file, "rb") as stream,
    ):
        from grader.operations.backup import restoring

        rows = restoring.restore(stream)
    progress(f"Restored {rows:,} rows. Restart the site if it runs: it reads the secret at start.")


@contextmanager
def _install(outcome: str) -> Iterator[None]:
    """Load the settings, and end any failure in one line."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.db import Error as DatabaseError

    from grader.operations.backup.archive import BackupError

    # Being stopped must clean up, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")
    try:
        django.setup()
    except (ImproperlyConfigured, ValueError, OSError) as error:
        fail(f"{outcome} The settings cannot be used: {error}")
    try:
        yield
    except BackupError as error:
        fail(f"{outcome} {error}")
    except DatabaseError as error:
        fail(f"{outcome} The database cannot be used: {error}")
    except OSError as error:
        fail(f"{outcome} {error.strerror or error}.")
