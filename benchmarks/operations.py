"""Times /metrics, backup and restore on a large install: python benchmarks/operations.py [RUNS]

Uses SQLite in a temporary folder, or the empty database that DATABASE_URL names.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import django

REPORT_BYTES = 2000


def fill(count: int) -> None:
    from django.core.management import call_command
    from django.db import connection
    from django.utils import timezone

    from assignments.accounts.models import User
    from assignments.courses.actions import create_course
    from assignments.grading.models import GradingRun
    from assignments.publishing.actions import publish_task
    from assignments.uploads.actions import submit

    call_command("migrate", verbosity=0)
    user = User.objects.create_superuser("instructor@example.com")
    assignment = publish_task(user, create_course(user, "Sample course"), "newton")
    now = timezone.now()
    fields = {"submission": submit(user, assignment, "a.py", b"1"), "seed": 1}
    done = {"state": "done", "score": 1, "started_at": now, "finished_at": now}
    for _ in range(count // 1000):
        reports = (os.urandom(REPORT_BYTES // 8).hex() * 4 for _ in range(1000))
        GradingRun.objects.bulk_create(GradingRun(**fields, **done, report_json=r) for r in reports)
    GradingRun.objects.bulk_create(GradingRun(**fields) for _ in range(500))
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")


def scrape() -> float:
    from django.test import RequestFactory

    from grader.operations.metrics import metrics

    request = RequestFactory().get("/metrics", headers={"Authorization": "Bearer sample"})
    started = time.perf_counter()
    assert b"optgrade_database_up 1" in metrics(request).content
    return time.perf_counter() - started


def command(*words: str, **env: str) -> None:
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "grader", *words], env=os.environ | env)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    wall, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    print(f"{words[0]}: {wall:.0f} s, {cpu:.0f} s of CPU, {usage.ru_maxrss // 1024} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="grader.settings",
            OPTGRADE_DATA_DIR=folder,
            OPTGRADE_METRICS_TOKEN="sample",
            REDIS_URL=f"redis+socket://{folder}/absent.sock",
        )
        django.setup()
        fill(int(sys.argv[1]) if len(sys.argv) > 1 else 300_000)
        print(f"metrics: {statistics.median(scrape() for _ in range(9)) * 1000:.0f} ms")
        backup = str(Path(folder, "backup.gz"))
        command("backup", backup)
        command("restore", backup, OPTGRADE_DATA_DIR=f"{folder}/other", DATABASE_URL="")


if __name__ == "__main__":
    main()
