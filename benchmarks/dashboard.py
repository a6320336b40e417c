"""Times the pages, the API and the gradebook's export for a large class on PostgreSQL.

A scratch database on the server of OPTGRADE_TEST_DATABASE_URL gets 3,000 students with 300,000
submissions to 44 tasks, and on top of those two labs, two contests and all else that a term leaves.
It is vacuumed and analysed. Each of `large_course/pages.py` is asked for through Django's test
client, with all middleware and templates: once to count its queries, then three times for the
median. The queries are also counted for a course of 100 students.
The CSV export is read once, noting the time and the process's resident memory at each row.

Run: python -m benchmarks.dashboard [--quick]
"""

import json
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit
from uuid import uuid4

import django
import psycopg

from grader.garbage import collect_less_often

STUDENTS = 3000
QUICK_STUDENTS = 150
SMALL_STUDENTS = 100


def measure(quick: bool) -> dict[str, float]:
    server = os.environ.get("OPTGRADE_TEST_DATABASE_URL")
    if not server:
        raise RuntimeError("Set OPTGRADE_TEST_DATABASE_URL to a PostgreSQL server.")
    students = QUICK_STUDENTS if quick else STUDENTS
    # In a process of its own, since Django reads its settings once.
    with (
        scratch_database(server) as url,
        TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn")) as process,
    ):
        return process.submit(_measure_in, url, folder, students).result()


@contextmanager
def scratch_database(server: str) -> Iterator[str]:
    name = f"optgrade_bench_{uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _measure_in(url: str, folder: str, students: int) -> dict[str, float]:
    os.environ.update(
        DATABASE_URL=url,
        DJANGO_SETTINGS_MODULE="grader.settings",
        OPTGRADE_DATA_DIR=folder,
        OPTGRADE_PUBLIC_URL="http://localhost",
    )
    # As the web server does.
    collect_less_often()
    django.setup()
    from benchmarks.large_course import building, timing

    small, full = building.courses_of([SMALL_STUDENTS, students])
    return timing.page_figures(small, full) | timing.export_figures(full)


if __name__ == "__main__":
    print(json.dumps(measure("--quick" in sys.argv), indent=2))
