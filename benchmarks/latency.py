"""From the start of an upload over HTTP until its report has been read, on an idle server.

The stack is `optgrade serve` with Docker. Twenty students hand in golden section one after another,
each on hidden cases never graded before, with a pause in which the server comes to rest. The client
polls with 20 ms between requests, on the same machine. Two earlier uploads are left out as warm-up;
the first of them is given apart. After each upload the same student asks for a practice run, which
is timed in the same way.
"""

import time
from datetime import datetime
from statistics import median
from typing import NamedTuple

from benchmarks.classroom import Classroom, classroom
from benchmarks.figures import Figures, p95, run_alone

WARM_UP = 2
REST_SECONDS = 0.7
POLL_SECONDS = 0.02


class Timing(NamedTuple):
    upload_ms: float
    queue_ms: float
    grading_ms: float
    report_ms: float


def measure(quick: bool) -> Figures:
    students = WARM_UP + (3 if quick else 20)
    with classroom("docker", students) as room:
        pairs = [(_hand_in(room, each), _practise(room, each)) for each in range(students)]
    timings, practice = zip(*pairs, strict=True)
    uploads, queues, gradings, reports = zip(*timings[WARM_UP:], strict=True)
    return {
        "report_median_ms": median(reports),
        "report_p95_ms": p95(reports),
        "first_report_after_start_ms": timings[0].report_ms,
        "upload_median_ms": median(uploads),
        "queue_median_ms": median(queues),
        "grading_median_ms": median(gradings),
        "practice_median_ms": median(practice[WARM_UP:]),
        "practice_p95_ms": p95(practice[WARM_UP:]),
    }


def _hand_in(room: Classroom, student: int) -> Timing:
    time.sleep(REST_SECONDS)
    began = time.perf_counter()
    submission = room.upload(student)
    stored = time.perf_counter()
    run = room.finished_run(student, submission, POLL_SECONDS)
    read = time.perf_counter()
    if not room.full_marks(run):
        raise RuntimeError(f"A right answer did not get full marks in Docker: {run}")
    created, started, finished = (
        datetime.fromisoformat(run[f"{step}_at"]).timestamp()
        for step in ("created", "started", "finished")
    )
    spans = stored - began, started - created, finished - started, read - began
    return Timing(*(seconds * 1000 for seconds in spans))


def _practise(room: Classroom, student: int) -> float:
    time.sleep(REST_SECONDS)
    began = time.perf_counter()
    run = room.finished_practice(student, room.practise(student), POLL_SECONDS)
    read, report = time.perf_counter(), run["report"]
    if not (report and report["score"] == 100 and report["sandbox"] == room.sandbox):
        raise RuntimeError(f"A right answer did not pass its practice run in Docker: {run}")
    return (read - began) * 1000


if __name__ == "__main__":
    run_alone(measure)
