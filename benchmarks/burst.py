"""300 students hand in golden section at once, first with Docker and then with the local jail.

The stack is `optgrade serve`. No two files or sets of hidden cases are alike. Eight clients upload
without a pause, while one more reads every report in turn and waits 0.2 s when one is not ready.
Throughput counts from the first upload until the last report has been read. A failure is a refused
request or any result but full marks. Empty containers are timed with the stack stopped.
The `cpu` figures are each part's processor time over the same span, for one submission.
"""

import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from statistics import median

import httpx

from benchmarks.classroom import Classroom, classroom
from benchmarks.containers import empty_containers_per_second
from benchmarks.figures import Figures, p95, run_alone
from benchmarks.processor_time import seconds_by_part

UPLOADERS = 8
POLL_SECONDS = 0.2


def measure(quick: bool) -> Figures:
    count, each_core = (8, 2) if quick else (300, 20)
    figures = {
        "submissions": count,
        "empty_containers_per_s": empty_containers_per_second(each_core),
    }
    for name, sandbox in (("docker", "docker"), ("jail", "local")):
        figures |= {f"{name}_{key}": value for key, value in burst(sandbox, count).items()}
    return figures


def burst(sandbox: str, count: int) -> Figures:
    upload_ms: list[float] = []
    with classroom(sandbox, count + 1) as room, ThreadPoolExecutor(UPLOADERS) as clients:

        def upload(student: int) -> int:
            began = time.perf_counter()
            try:
                return room.upload(student)
            finally:
                upload_ms.append((time.perf_counter() - began) * 1000)

        # One more student goes first, so that the clock starts on a server that is up.
        room.finished_run(count, room.upload(count), POLL_SECONDS)
        before = seconds_by_part(room.launcher)
        started = time.perf_counter()
        uploads = [clients.submit(upload, student) for student in range(count)]
        passed = sum(_passes(room, student, sent) for student, sent in enumerate(uploads))
        seconds = time.perf_counter() - started
        after = seconds_by_part(room.launcher)
    return {
        "graded_per_s": passed / seconds,
        "upload_median_ms": median(upload_ms),
        "upload_p95_ms": p95(upload_ms),
        "failures": count - passed,
        **{f"cpu_{part}_ms": (after[part] - before[part]) * 1000 / count for part in after},
    }


def _passes(room: Classroom, student: int, sent: Future[int]) -> bool:
    try:
        run = room.finished_run(student, sent.result(), POLL_SECONDS)
    except httpx.HTTPError as error:
        print(f"Student {student}: {error!r}", file=sys.stderr)
        return False
    if not room.full_marks(run):
        print(f"Student {student}: {run['state']}, score {run['score']}", file=sys.stderr)
    return room.full_marks(run)


if __name__ == "__main__":
    run_alone(measure)
