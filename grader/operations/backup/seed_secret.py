"""Gives an install the seed secret of a backup, so that students keep their variants."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from grader.operations.backup.archive import BackupError
from grader.operations.backup.saving import whole_file
from grader.paths import data_dir, stored_secret

_VARIABLES = ("OPTGRADE_SEED_SECRET", "OPTGRADE_SEED_SECRET_FILE")
_FILE = "seed-secret"


@contextmanager
def adopted(secret: str) -> Iterator[None]:
    """Store the secret, and take it back if the block fails."""
    if secret == settings.OPTGRADE_SEED_SECRET:
        yield
        return
    if variable := next(filter(os.environ.get, _VARIABLES), None):
        raise BackupError(
            f"{variable} gives another seed secret than the backup's, so students would get other "
            "variants. Unset it, or make it give the seed_secret that "
            "`gzip -dc FILE | head -n 1` shows."
        )
    before = stored_secret(_FILE)
    _store(secret)
    try:
        yield
    except BaseException:
        _store(before)
        raise


def _store(secret: str) -> None:
    with whole_file(data_dir() / _FILE) as stream:
        stream.write(f"{secret}\n".encode())
