import socket
import tempfile
from contextlib import contextmanager

import pytest
from celery import Celery
from django.db import transaction

from assignments.grading import presence, runs, tasks
from assignments.grading.models import GradingRun, RunState
from assignments.grading.sweep import sweep
from assignments.regrading.actions import regrade_assignment
from assignments.uploads.actions import submit
from grader.celery import app

pytestmark = pytest.mark.django_db(transaction=True)


def delivered():
    """Take the messages off the test broker. Each is the keyword arguments of its job."""
    with app.connection_for_read() as broker, broker.SimpleQueue("grading", no_ack=True) as inbox:
        return [inbox.get_nowait().payload[1] for _ in range(inbox.qsize())]


def messages():
    return len(delivered())


@contextmanager
def broker_at(url):
    other = Celery(set_as_current=False)
    other.conf.update(broker_url=url, broker_transport_options=app.conf.broker_transport_options)
    other.set_current()
    try:
        yield
    finally:
        app.set_current()
        other.close()


def test_message_follows_the_commit(student, assignment):
    messages()
    with transaction.atomic():
        submit(student, assignment, "a.py", b"#")
        assert messages() == 0
    assert messages() == 1


@pytest.mark.parametrize("frozen", [False, True], ids=["stopped", "frozen"])
def test_upload_outlives_the_broker(student, assignment, frozen, caplog, monkeypatch):
    pauses = []
    monkeypatch.setattr("kombu.utils.functional.sleep", pauses.append)
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        if frozen:
            listener.bind(f"{folder}/broker.sock")
            listener.listen()
        with broker_at(f"redis+socket://{folder}/broker.sock"):
            submit(student, assignment, "a.py", b"#")
    assert GradingRun.objects.get().state == RunState.WAITING
    assert "the broker did not take it" in caplog.text
    assert pauses == []


def test_the_sweep_wakes_one_idle_slot_for_each_run_whose_message_was_lost(student, assignment):
    for _ in range(4):
        submit(student, assignment, "a.py", b"#")
    presence.beat("sample", "local", slots=3)
    runs.claim_next()
    messages()
    sweep()
    assert messages() == 2


def test_a_worker_asks_for_the_next_run_of_a_regrade(
    instructor, student, assignment, finish, make_report, monkeypatch
):
    monkeypatch.setattr(tasks, "_report", lambda run: make_report())
    for _ in range(2):
        finish(submit(student, assignment, "a.py", b"#"))
    messages()
    regrade_assignment(instructor, assignment)
    for expected in (1, 1, 0):
        assert messages() == expected
        tasks.grade_next()


@pytest.mark.parametrize("lost", [False, True], ids=["their own", "the sweep's"])
def test_uploads_are_all_graded_with_one_message_each(
    student, assignment, make_report, monkeypatch, lost
):
    monkeypatch.setattr(tasks, "_report", lambda run: make_report())
    messages()
    for _ in range(3):
        submit(student, assignment, "a.py", b"#")
    if lost:
        messages()
        sweep()
    jobs = 0
    for batch in iter(delivered, []):
        for arguments in batch:
            tasks.grade_next(**arguments)
            jobs += 1
    assert jobs == GradingRun.objects.filter(state=RunState.DONE).count() == 3
