from django.utils import timezone

from assignments.grading import presence, runs
from assignments.grading.models import Worker
from assignments.grading.status import queue_status
from assignments.uploads.actions import submit


def test_counts_are_the_courses_own(course, assignment, student, outsider):
    failed, running, _ = (submit(student, assignment, "a.py", b"#") for _ in range(3))
    runs.fail(runs.claim(failed.current_run_id), "No sandbox")
    runs.claim(running.current_run_id)
    status = queue_status(course)
    assert (status.waiting, status.running, status.failed) == (1, 1, 1)
    assert status.oldest_wait is not None
    other = queue_status(outsider.enrolments.get().course)
    assert (other.waiting, other.running, other.failed, other.oldest_wait) == (0, 0, 0, None)


def test_silent_worker_is_not_live(course):
    presence.beat("silent", "local", 1)
    Worker.objects.update(seen_at=timezone.now() - presence.GONE_AFTER)
    presence.beat("live", "docker", 4)
    [worker] = queue_status(course).workers
    assert (worker.name, worker.sandbox, worker.slots) == ("live", "docker", 4)
