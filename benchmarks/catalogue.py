"""Grading every task's reference: `python -m benchmarks.catalogue [--quick]`.

Each task's reference solver is graded once as an upload, in the real local jail, from intake to
report. The time includes the start of its jail and the reference runs, none of them cached. A
report's size is that of the JSON text that the database stores.
"""

import json
import statistics
import sys
from time import perf_counter

from reference.catalogue import all_tasks
from reference.task import Task
from worker.grading import grade
from worker.intake import Upload
from worker.sandbox import Sandbox, choose_sandbox

SEED = 1


def grading(task: Task, sandbox: Sandbox) -> tuple[float, int]:
    """Its seconds, and its report's bytes."""
    upload = Upload("solution.py", task.reference_source().encode())
    started = perf_counter()
    report = grade(task, upload, seed=SEED, sandbox=sandbox)
    seconds = perf_counter() - started
    if report.score != 100:
        raise RuntimeError(f"The reference of {task.slug} scored {report.score}.")
    return seconds, len(json.dumps(report.model_dump(mode="json"), ensure_ascii=False).encode())


def measure(quick: bool) -> dict[str, float]:
    sandbox = choose_sandbox("local")
    tasks = all_tasks()[:2] if quick else all_tasks()
    seconds, sizes = zip(*(grading(task, sandbox) for task in tasks), strict=True)
    return {
        "tasks": len(tasks),
        "median_grading_s": statistics.median(seconds),
        "worst_grading_s": max(seconds),
        "mean_report_kb": statistics.mean(sizes) / 1000,
        "largest_report_kb": max(sizes) / 1000,
    }


if __name__ == "__main__":
    for key, value in measure("--quick" in sys.argv).items():
        print(f"{key}: {value:.2f}")
