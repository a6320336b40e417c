from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from functools import partial
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from assignments.deadlines.many_extensions import extend_many
from assignments.deadlines.week_off import insert_week_off
from assignments.publishing.models import Assignment
from assignments.resits.actions import add_resit
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit

UPLOADS = 8


@pytest.mark.django_db(transaction=True)
def test_simultaneous_uploads_keep_to_the_limit(rules, assignment, student, monkeypatch):
    monkeypatch.setattr("assignments.uploads.actions.announce_each", lambda: True)
    rules(attempt_limit=2)
    start = Barrier(UPLOADS, timeout=30)

    def upload(_):
        try:
            own = Assignment.objects.get(pk=assignment.pk)
            start.wait()
            return bool(submit(student, own, "a.py", b"1"))
        except ValidationError:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(UPLOADS) as pool:
        accepted = sum(pool.map(upload, range(UPLOADS)))
    assert accepted == Submission.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_changes_to_the_schedule_take_turns(rules, instructor, course, assignment, student):
    due = datetime(2100, 1, 6, 12, tzinfo=UTC)
    rules(due_at=due, attempt_limit=1)
    calls = [
        *[lambda: insert_week_off(instructor, course, date(2100, 1, 4))] * 2,
        *[lambda: add_resit(instructor, assignment)] * 2,
        *(
            partial(extend_many, instructor, course, [assignment.pk], [student.pk], **asked)
            for asked in ({"extra_attempts": 3}, {"extra_attempts": 2}, {"extra_attempts": 1})
        ),
    ]
    start = Barrier(len(calls), timeout=30)

    def attempt(call):
        try:
            start.wait()
            return bool(call())
        except ValidationError:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        assert sum(pool.map(attempt, calls)) == len(calls) - 2
    assignment.refresh_from_db()
    assert (assignment.due_at, assignment.resits.count()) == (due.replace(day=13), 1)
    assert assignment.extensions.get().extra_attempts == 3
