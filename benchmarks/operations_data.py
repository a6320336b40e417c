"""The large install of `operations`, and a reading of its rows that owes nothing to the backup."""

import hashlib
import random
import time
from collections.abc import Iterator
from itertools import cycle, islice

from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import Model
from django.test import RequestFactory

from assignments.accounts.models import User
from assignments.courses.actions import create_course
from assignments.courses.models import Enrolment, Role
from assignments.grading import runs
from assignments.grading.models import GradingRun
from assignments.publishing.actions import publish_task
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from grader.operations.backup import tables
from grader.operations.metrics import metrics
from reference.catalogue import get_task
from worker.grading import grade
from worker.intake import Upload
from worker.sandbox import choose_sandbox

TASK = "newton"
STUDENTS = 3000
WAITING = 500
ROWS_AT_ONCE = 200
# Far more than gzip's window holds, so that the file packs no better than one of real reports.
REPORTS = 64
Digests = dict[str, tuple[int, str]]


def fill_and_read(count: int) -> tuple[int, list[float], Digests]:
    """The size of a report, the times of some scrapes, and what the tables hold."""
    call_command("migrate", verbosity=0)
    first = _first_run()
    if connection.vendor == "sqlite":
        # Until the next connection. The write-ahead log would hold a second copy.
        connection.cursor().execute("PRAGMA journal_mode=DELETE").fetchall()
    with transaction.atomic():
        _multiply(first, count)
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    return len(first.report_json.encode()), [_scrape() for _ in range(9)], digests()


def digests() -> Digests:
    """Each table's number of rows and their digest, as the database's driver gives them."""
    found = {}
    for name, table in tables.kept_tables(tables.applied_migrations()).items():
        digest, count = hashlib.sha256(), 0
        columns = ", ".join(map(connection.ops.quote_name, tables.fields_of(table)))
        with transaction.atomic(), connection.chunked_cursor() as cursor:
            cursor.execute(f"SELECT {columns} FROM {name} ORDER BY {table._meta.pk.column}")
            while rows := cursor.fetchmany(ROWS_AT_ONCE):
                count += len(rows)
                digest.update("\0".join(str(value) for row in rows for value in row).encode())
        found[name] = count, digest.hexdigest()
    return found


def _first_run() -> GradingRun:
    """One that is really graded, and the model of the others."""
    owner = User.objects.create_superuser("instructor@example.com")
    course = create_course(owner, "Sample course")
    students = User.objects.bulk_create(
        User(email=f"student{n}@example.com", full_name=f"Sample {n}") for n in range(STUDENTS)
    )
    Enrolment.objects.bulk_create(
        Enrolment(course=course, user=each, role=Role.STUDENT) for each in students
    )
    upload = Upload("solution.py", get_task(TASK).reference_source().encode())
    submit(students[0], publish_task(owner, course, TASK), upload.name, upload.content)
    run = runs.claim_next()
    assert run
    runs.finish(run, grade(get_task(TASK), upload, seed=0, sandbox=choose_sandbox("local")))
    return GradingRun.objects.get()


def _multiply(first: GradingRun, count: int) -> None:
    authors = cycle(Enrolment.objects.filter(role=Role.STUDENT).values_list("user", flat=True))
    reports = cycle([_with_other_digits(first.report_json, seed) for seed in range(REPORTS)])
    ids = range(first.pk + 1, first.pk + count)
    _copy(Submission, "id current_run_id author_id", ((pk, pk, next(authors)) for pk in ids))
    _copy(
        GradingRun,
        "id submission_id state score report_json",
        (
            (pk, pk, "waiting", None, "")
            if pk >= ids.stop - WAITING
            else (pk, pk, "done", pk % 101, next(reports))
            for pk in ids
        ),
    )
    for model in (Submission, GradingRun):
        tables.set_last_id(model, ids.stop - 1)


def _copy(model: type[Model], varied: str, rows: Iterator[tuple[object, ...]]) -> None:
    """Rows that are the table's one row but for the `varied` columns. Models would take minutes."""
    name, columns = model._meta.db_table, varied.split()
    same = [column for column in tables.fields_of(model) if column not in columns]
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(same)} FROM {name}")
        shared = cursor.fetchone()
    while batch := [row + shared for row in islice(rows, ROWS_AT_ONCE)]:
        tables.insert(name, columns + same, batch)


def _with_other_digits(report: str, seed: int) -> str:
    # Not 0 or 1, so that no number begins with a zero and few change their size.
    digits = "23456789"
    return report.translate(str.maketrans(digits, "".join(random.Random(seed).sample(digits, 8))))


def _scrape() -> float:
    request = RequestFactory().get("/metrics", headers={"Authorization": "Bearer sample"})
    started = time.perf_counter()
    assert b"optgrade_database_up 1" in metrics(request).content
    return time.perf_counter() - started
