import pytest
from django.core.files import locks
from django.db import connection

from assignments.grading.storing import TURN_FILE, queued_transaction
from assignments.uploads.actions import submit

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL queues its own writers"),
]


def test_other_processes_wait_for_the_turn_until_it_ends_in_any_way(settings):
    def is_free():
        with (settings.DATA_DIR / TURN_FILE).open("ab") as file:
            return locks.lock(file, locks.LOCK_EX | locks.LOCK_NB)

    with pytest.raises(KeyError), queued_transaction():
        with queued_transaction():
            assert not is_free()
        assert not is_free()
        raise KeyError
    assert is_free()


def test_an_upload_is_stored_where_no_turn_can_be_had(settings, tmp_path, student, assignment):
    settings.DATA_DIR = tmp_path / "absent"
    submission = submit(student, assignment, "a.py", b"#")
    assert list(student.submissions.all()) == [submission]
