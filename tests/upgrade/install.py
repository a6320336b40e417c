"""One install, of a release or of today's code, reached by its commands and routes alone."""

import sqlite3
import subprocess
from contextlib import closing, contextmanager

import psycopg

from tests.processes import Process, free_port, until
from tests.stack import environment
from tests.upgrade.visiting import visitor


class Install:
    def __init__(self, executable, folder, broker, postgres_url=None):
        self._executable, self.folder, self.broker = executable, folder, broker
        self.postgres_url, self.sqlite_file = postgres_url, folder / "optgrade.sqlite3"
        self._env = {
            "OPTGRADE_DATA_DIR": folder,
            "DATABASE_URL": postgres_url,
            "REDIS_URL": broker.url,
            "OPTGRADE_PUBLIC_URL": "http://127.0.0.1",
            "OPTGRADE_SANDBOX": "local",
            "OPTGRADE_LOG_LEVEL": "INFO",
        }

    def run(self, *words, **env):
        done = subprocess.run(
            [*self._executable, *words],
            env=environment(self._env | env),
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stderr

    @contextmanager
    def site(self, **env):
        """Yields the address of a web server. Nothing is graded until a worker runs too."""
        address = f"127.0.0.1:{free_port()}"
        with self._process("web", "--bind", address, "--processes", "1", **env) as web:
            with visitor(f"http://{address}") as client:
                until(lambda: web.has_ended() or client.get("/healthz"), "the web server")
            assert not web.has_ended(), web.output()
            yield f"http://{address}"

    def worker(self):
        return self._process("worker", "--concurrency", "1")

    def rows(self):
        """By table, as the database's own driver reads them."""
        if self.postgres_url:
            database = psycopg.connect(self.postgres_url)
            tables = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
        else:
            database = sqlite3.connect(self.sqlite_file)
            tables = "SELECT name FROM sqlite_master WHERE type = 'table'"
        with closing(database):
            return {name: _rows(database, name) for (name,) in database.execute(tables).fetchall()}

    @contextmanager
    def _process(self, *words, **env):
        log = self.folder / f"{words[0]}.log"
        process = Process([*self._executable, *words], log, self._env | env).start()
        try:
            yield process
        finally:
            process.stop()


def _rows(database, table):
    cursor = database.execute(f"SELECT * FROM {table} ORDER BY 1")
    columns = [column[0] for column in cursor.description]
    return [dict(zip(columns, row, strict=True)) for row in cursor]
