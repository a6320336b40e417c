import socket
import tempfile
from contextlib import contextmanager

import pytest
from celery import Celery
from celery.signals import worker_ready
from django.db import transaction

from assignments.grading import runs, tasks
from assignments.models import GradingRun, RunState
from assignments.regrading.actions import regrade_assignment
from assignments.submissions.actions import submit
from grader.celery import app

pytestmark = pytest.mark.django_db(transaction=True)


def messages(queue="grading"):
    """Take the run ids off the test broker."""
    with app.connection_for_read() as broker, broker.SimpleQueue(queue, no_ack=True) as inbox:
        return [inbox.get_nowait().payload[0][0] for _ in range(inbox.qsize())]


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
        submission = submit(student, assignment, "a.py", b"#")
        assert messages() == []
    assert messages() == [submission.current_run_id]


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


def test_starting_worker_queues_waiting_and_abandoned_runs(student, assignment, finish):
    abandoned, done, waiting = (submit(student, assignment, "a.py", b"#") for _ in range(3))
    runs.claim(abandoned.current_run_id)
    finish(done)
    messages()
    app.loader.import_default_modules()
    worker_ready.send(sender=None)
    assert messages() == [abandoned.current_run_id, waiting.current_run_id]
    assert runs.claim(abandoned.current_run_id).claims == 2


def test_regrades_keep_to_their_own_queue(instructor, student, assignment, finish):
    for _ in range(2):
        finish(submit(student, assignment, "a.py", b"#"))
    messages(), messages("regrading")
    ids = sorted(run.pk for run in regrade_assignment(instructor, assignment).runs.all())
    assert messages("regrading") == ids[:1]
    tasks.spread_batch(*ids)
    assert (messages(), messages("regrading")) == ([], ids)
