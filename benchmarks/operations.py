"""Times /metrics, a backup and a restore on a large install, and checks the restored rows.

Each run has a submission of its own, by one of 3,000 students, and a real report's text with other
digits. The databases are SQLite files in a temporary folder or, with --postgres, scratch databases
on the server of OPTGRADE_TEST_DATABASE_URL. Memory is the command's peak, without the server's.

Run: python benchmarks/operations.py [RUNS] [--postgres] [--profile FOLDER]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import django

from benchmarks.dashboard import scratch_database

Environment = dict[str, str]


def apart(env: Environment, function: str, *arguments: object) -> Any:
    """In a fresh process, since Django reads its settings once and a child inherits a peak."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_call, env, function, arguments).result()


def _call(env: Environment, function: str, arguments: tuple[object, ...]) -> Any:
    os.environ.update(env)
    django.setup()
    from benchmarks import operations_data

    return getattr(operations_data, function)(*arguments)


def command(env: Environment, name: str, file: Path, profiles: Path | None) -> None:
    profiler = ["-m", "cProfile", "-o", str(profiles / f"{name}.prof")] if profiles else []
    words = [sys.executable, *profiler, "-m", "grader", name, str(file)]
    started = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(words, env=os.environ | env).pid, 0)
    if status:
        sys.exit(f"The {name} failed.")
    wall, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    print(f"{name}: {wall:.1f} s, {cpu:.1f} s of CPU, {usage.ru_maxrss // 1024} MB", flush=True)


def install(folder: Path, server: str, cleanup: ExitStack) -> Environment:
    return {
        "DJANGO_SETTINGS_MODULE": "grader.settings",
        "DATABASE_URL": cleanup.enter_context(scratch_database(server)) if server else "",
        "REDIS_URL": f"redis+socket://{folder}/absent.sock",
        "OPTGRADE_DATA_DIR": str(folder),
        "OPTGRADE_LOG_LEVEL": "ERROR",
        "OPTGRADE_METRICS_TOKEN": "sample",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="?", type=int, default=300_000)
    parser.add_argument("--postgres", action="store_true")
    parser.add_argument("--profile", type=Path, metavar="FOLDER", help="for cProfile's files")
    given = parser.parse_args()
    server = os.environ.get("OPTGRADE_TEST_DATABASE_URL", "") if given.postgres else ""
    if given.postgres and not server:
        parser.error("set OPTGRADE_TEST_DATABASE_URL to a PostgreSQL server")
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        old, new = (install(folder / name, server, cleanup) for name in ("old", "new"))
        report_bytes, scrapes, before = apart(old, "fill_and_read", given.runs)
        print(f"{given.runs:,} runs with reports of {report_bytes / 1000:.1f} kB")
        print(f"metrics: {statistics.median(scrapes) * 1000:.0f} ms", flush=True)
        command(old, "backup", file := folder / "backup.gz", given.profile)
        print(f"file: {file.stat().st_size / 2**20:,.0f} MB", flush=True)
        command(new, "restore", file, given.profile)
        after = apart(new, "digests")
        if differing := [table for table in before if before[table] != after[table]]:
            sys.exit(f"The restored tables differ: {', '.join(differing)}")
        print(f"All {sum(rows for rows, _ in after.values()):,} restored rows equal the originals.")


if __name__ == "__main__":
    main()
