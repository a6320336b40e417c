"""What a release left behind on one kind of database: releases/RELEASE/DATABASE/."""

import gzip
import json
import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import psycopg

RELEASES = Path(__file__).with_name("releases")
SECRETS = {"secret-key": "sample-secret-key", "seed-secret": "sample-seed-secret"}


class Recording:
    def __init__(self, release, on_postgres):
        self.folder = RELEASES / release / ("postgresql" if on_postgres else "sqlite")
        self.backup = self.folder / "backup.gz"
        self._database = self.folder / ("dump.sql.gz" if on_postgres else "optgrade.sqlite3.gz")
        self._facts = self.folder / "facts.json.gz"

    def facts(self):
        """The sample accounts, the release's answers and gradebook, and its Celery message."""
        return json.loads(_read(self._facts))

    def save_facts(self, facts):
        _write(self._facts, json.dumps(facts, indent=1, ensure_ascii=False).encode())

    def unpack_database(self, install):
        """Make the install as the release left it."""
        give_secrets(install)
        if install.postgres_url:
            with psycopg.connect(install.postgres_url) as database:
                database.execute(_read(self._database))
        else:
            install.sqlite_file.write_bytes(_read(self._database))

    def save_database(self, install):
        if install.postgres_url:
            options = ("--inserts", "--no-owner", "--no-privileges")
            dump = subprocess.check_output(["pg_dump", *options, install.postgres_url])
            # Only psql knows these lines, and the tests do without it.
            _write(self._database, re.sub(rb"(?m)^\\(un)?restrict \w+\n", b"", dump))
            return
        # Free pages would keep deleted rows, such as the one with the worker's host name.
        copy = install.folder / "copy.sqlite3"
        with closing(sqlite3.connect(install.sqlite_file)) as database:
            database.execute("VACUUM INTO ?", [str(copy)])
        _write(self._database, copy.read_bytes())


def releases():
    return sorted(folder.name for folder in RELEASES.iterdir() if folder.is_dir())


def give_secrets(install):
    for name, secret in SECRETS.items():
        (install.folder / name).write_text(f"{secret}\n")


def _read(path):
    return gzip.decompress(path.read_bytes())


def _write(path, content):
    path.write_bytes(gzip.compress(content, mtime=0))
