"""Practice among the queue's other jobs."""

from datetime import timedelta

import pytest
from django.utils import timezone

from assignments.grading import presence, readiness, runs, tasks
from assignments.grading.models import PRACTICE_KEPT_FOR, PracticeRun, RunState
from assignments.grading.status import queue_status
from assignments.grading.sweep import sweep
from assignments.practice.actions import practise
from assignments.regrading.actions import regrade_assignment
from assignments.similarity.actions import start_comparison
from assignments.similarity.tasks import compare_next
from assignments.uploads.actions import submit
from tests.assignments.grading.test_leases import together
from tests.assignments.grading.test_queue import messages


@pytest.fixture
def queue(student, assignment):
    return lambda user=student: practise(user, assignment, source="x = 1")


def test_it_comes_after_uploads_and_before_regrades(
    queue, instructor, student, other_student, assignment, submission, finish
):
    finish(submission)
    regraded = regrade_assignment(instructor, assignment).runs.get()
    first, second, others = queue(), queue(), queue(other_student)
    uploads = [submit(student, assignment, "a.py", b"#").current_run for _ in range(2)]
    assert list(iter(runs.claim_next, None)) == [*uploads, first, others, second, regraded]


def test_a_comparison_waits_for_it(queue, instructor, assignment, submission, finish):
    finish(submission)
    comparison = start_comparison(instructor, assignment)
    queue()
    compare_next()
    comparison.refresh_from_db()
    assert comparison.claims == 0


def test_the_dashboard_s_queue_does_not_show_it(queue, course):
    queue()
    assert queue_status(course).waiting == 0


def test_it_outlives_its_worker_whose_late_report_is_refused(queue, make_report):
    queue()
    lost = runs.claim_next()
    sweep()
    assert runs.renew(lost) and runs.claim_next() is None
    PracticeRun.objects.update(held_until=timezone.now() - timedelta(1))
    sweep()
    again = runs.claim_next()
    assert bytes(again.content) == b"x = 1"
    assert not runs.finish(lost, make_report())
    assert runs.finish(again, make_report())


def test_it_fails_after_the_last_fault(queue, monkeypatch):
    monkeypatch.setattr(readiness, "sandbox_for", lambda _: 1 / 0)
    run = queue()
    for _ in range(runs.MAX_FAULTS):
        tasks.grade_claimed(runs.claim_practice(run.pk))
    assert PracticeRun.objects.get().state == RunState.FAILED


def test_the_sweep_wakes_the_slots_that_practice_leaves_idle(queue):
    for _ in range(4):
        queue()
    presence.beat("sample", "local", slots=3)
    runs.claim_next()
    messages()
    sweep()
    assert messages() == 2


def test_it_is_announced_and_a_worker_asks_for_the_next(
    queue, make_report, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(tasks, "_report", lambda run: make_report())
    queue()
    messages()
    with django_capture_on_commit_callbacks(execute=True):
        queue()
    for expected in (1, 1, 0):
        assert messages() == expected
        tasks.grade_next()


def test_old_runs_are_deleted_in_any_state(queue, make_report):
    *_, fresh = (queue() for _ in range(4))
    runs.finish(runs.claim_next(), make_report())
    running = runs.claim_next()
    PracticeRun.objects.exclude(pk=fresh.pk).update(created_at=timezone.now() - PRACTICE_KEPT_FOR)
    sweep()
    assert not runs.finish(running, make_report())
    assert list(PracticeRun.objects.all()) == [fresh]


@pytest.mark.django_db(transaction=True)
def test_racing_workers_each_get_another_run(queue):
    waiting = [queue().pk for _ in range(3)]
    assert sorted(run.pk for run in together(5, runs.claim_next) if run) == waiting
