"""A worker's memory: `python -m benchmarks.memory [--quick]`.

Each measurement has a new process that has loaded Django, the Celery application and its tasks.

Over time: 2,000 gradings, each with a new seed; first every task's reference, then golden section.
Every twentieth runs in the real local jail. To fit the time allowed, the others run the solver in
this process, and take the same way through intake, oracle, checks and report. Nothing is stored.
Early and late are the median resident memory over the second and the last tenth.

By calls: steepest descent in the real jail, solved 1, 3 and 10 times over from nearby starts in
each case. The memory is the peak's rise over the process with its reference runs cached.
"""

import importlib
import os
import re
import statistics
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter

from reference.catalogue import all_tasks, get_task
from reference.limits import Limits
from reference.task import Task
from worker.grading import grade
from worker.intake import Upload
from worker.intake.program import Program
from worker.report import Report
from worker.running.execution import Runner
from worker.running.trusted import TrustedRunner
from worker.sandbox import Sandbox, choose_sandbox
from worker.sandbox.base import Progress

JAILED_EVERY = 20
REPEATED = """

def {name}({parameters}):
    start = x0
    for again in range({times}):
        x0 = start * (1 + 1e-3 * again)
        x = once({parameters})
    return x
"""


class InProcess:
    """Stands for a sandbox, for the catalogue's own solvers only."""

    name = "none"

    def prepare(self, progress: Progress) -> None:
        pass

    def open(self, program: Program, limits: Limits) -> AbstractContextManager[Runner]:
        # As in the guest: intake has left out the names that only annotations use.
        source = "from __future__ import annotations\n" + program.files[program.entry]
        return nullcontext(TrustedRunner.from_source(source))

    def sweep(self) -> None:
        pass


def megabytes(field: str) -> float:
    status = Path("/proc/self/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+)", status)[0]) * 1024 / 1e6


def graded(task: Task, source: str, seed: int, sandbox: Sandbox) -> Report:
    report = grade(task, Upload("solution.py", source.encode()), seed=seed, sandbox=sandbox)
    report.model_dump_json()
    return report


def over_time(count: int) -> dict[str, float]:
    jail, usual = choose_sandbox("local"), get_task("golden-section")
    first = all_tasks()[: count // 10]
    sources = {task.slug: task.reference_source() for task in (*first, usual)}
    resident = []
    for seed, task in enumerate(first + [usual] * (count - len(first))):
        sandbox = InProcess() if seed % JAILED_EVERY else jail
        report = graded(task, sources[task.slug], seed, sandbox)
        if report.criteria["accuracy"].score < 1:
            raise RuntimeError(f"The reference of {task.slug} failed with seed {seed}.")
        resident.append(megabytes("VmRSS"))
    tenth = count // 10
    return {
        "gradings": count,
        "early_resident_mb": statistics.median(resident[tenth : 2 * tenth]),
        "late_resident_mb": statistics.median(resident[-tenth:]),
        "peak_resident_mb": max(megabytes("VmHWM"), *resident),
    }


def by_calls(times: int) -> dict[str, float]:
    jail, task = choose_sandbox("local"), get_task("steepest-descent")
    task = replace(task, limits=Limits(calls=300_000, cpu_seconds=20, wall_seconds=30))
    name, parameters = task.function, ", ".join(task.signatures[0].parameters)
    source = task.reference_source().replace(f"def {name}(", "def once(")
    source += REPEATED.format(name=name, parameters=parameters, times=times)
    graded(task, task.starter(), 1, jail)
    before, started = megabytes("VmRSS"), perf_counter()
    report = graded(task, source, 1, jail)
    seconds = perf_counter() - started
    if report.criteria["accuracy"].score < 1:
        raise RuntimeError(f"The solver failed when it ran {times} times over.")
    return {
        f"calls_at_{times}x": sum(sum(case.calls.values()) for case in report.cases),
        f"grading_at_{times}x_s": seconds,
        f"memory_rise_at_{times}x_mb": megabytes("VmHWM") - before,
    }


def load_worker(folder: str) -> None:
    os.environ.update(DJANGO_SETTINGS_MODULE="grader.settings", OPTGRADE_DATA_DIR=folder)
    # As `worker_arguments` has it: the checks would load the pages and the API.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    importlib.import_module("django").setup()
    importlib.import_module("grader.celery").app.loader.import_default_modules()


def in_new_worker(job: Callable[[int], dict[str, float]], size: int) -> dict[str, float]:
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), load_worker, (folder,)) as process,
    ):
        return process.submit(job, size).result()


def measure(quick: bool) -> dict[str, float]:
    figures = in_new_worker(over_time, 20 if quick else 2000)
    for times in (1,) if quick else (1, 3, 10):
        figures |= in_new_worker(by_calls, times)
    return figures


if __name__ == "__main__":
    for key, value in measure("--quick" in sys.argv).items():
        print(f"{key}: {value:.2f}")
