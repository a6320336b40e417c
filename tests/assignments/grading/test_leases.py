"""Whose turn it is, and what becomes of a run whose worker fails."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from assignments.grading import readiness, runs, tasks
from assignments.grading.models import GradingRun, RunState
from assignments.grading.sweep import sweep
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from worker.sandbox import SandboxUnavailable


def let_time_pass():
    GradingRun.objects.exclude(held_until=None).update(held_until=timezone.now() - timedelta(1))


def together(count, action):
    start = Barrier(count)

    def run(_):
        try:
            connection.ensure_connection()
            start.wait()
            return action()
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(run, range(count)))


def test_a_flood_does_not_hold_up_another_student(student, instructor, assignment):
    flood = [submit(student, assignment, "a.py", b"#").pk for _ in range(5)]
    other = submit(instructor, assignment, "a.py", b"#").pk
    order = [runs.claim_next().submission_id for _ in range(6)]
    assert order == [flood[0], other, *flood[1:]]


def test_a_renewed_lease_is_left_alone_and_a_lapsed_one_is_freed(submission):
    held = runs.claim_next()
    let_time_pass()
    assert runs.renew(held)
    sweep()
    assert runs.claim_next() is None
    let_time_pass()
    sweep()
    assert runs.claim_next().claims == 2
    assert not runs.renew(held)


def test_a_run_that_kills_every_worker_fails_in_the_end(submission):
    for _ in range(runs.MAX_FAULTS):
        assert runs.claim_next()
        let_time_pass()
        sweep()
    run = GradingRun.objects.get()
    assert (run.state, run.score) == (RunState.FAILED, None)


def test_a_fault_pauses_the_run(submission):
    runs.retry(runs.claim_next(), "engine gone")
    assert runs.claim_next() is None
    let_time_pass()
    assert runs.claim_next().faults == 1


def test_a_run_waits_for_an_absent_sandbox_however_long(submission, monkeypatch):
    def absent(_):
        raise SandboxUnavailable("No engine answers.")

    monkeypatch.setattr(readiness, "sandbox_for", absent)
    for _ in range(2 * runs.MAX_FAULTS):
        tasks.grade_next()
    run = GradingRun.objects.get()
    assert (run.state, run.claims, run.faults) == (RunState.WAITING, 12, 0)


@pytest.mark.django_db(transaction=True)
def test_racing_workers_each_get_another_run(student, assignment):
    waiting = {submit(student, assignment, "a.py", b"#").current_run_id for _ in range(4)}
    claimed = [run.pk for run in together(6, runs.claim_next) if run]
    assert sorted(claimed) == sorted(waiting)


@pytest.mark.django_db(transaction=True)
def test_a_retried_upload_is_stored_once_even_on_the_last_attempt(student, assignment):
    assignment.attempt_limit = 1
    assignment.save()
    stored = together(5, lambda: submit(student, assignment, "a.py", b"#", key="k").pk)
    assert set(stored) == {Submission.objects.get().pk}


def test_the_same_key_with_another_file_is_another_upload(student, assignment):
    for content in (b"#1", b"#2", b"#2"):
        submit(student, assignment, "a.py", content, key="k")
    assert Submission.objects.count() == 2
