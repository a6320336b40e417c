from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit

UPLOADS = 8


@pytest.mark.django_db(transaction=True)
def test_simultaneous_uploads_keep_to_the_limit(rules, assignment, student, monkeypatch):
    monkeypatch.setattr("assignments.uploads.actions.announce", lambda: True)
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
