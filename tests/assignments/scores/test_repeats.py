"""Under “the last attempt”, work that is sent again never lowers the mark."""

from datetime import UTC, datetime, timedelta
from importlib import import_module
from itertools import product
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assignments.courses.models import Course
from assignments.deadlines.terms import terms_of
from assignments.publishing.actions import edit_assignment
from assignments.publishing.models import Assignment
from assignments.scores.reading import standing_of
from assignments.scores.standing import Attempt, standing
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit

DUE = datetime(2025, 5, 1, 12, tzinfo=UTC)


def last_of(uploads, penalty=10):
    """Each upload is its work's letter, its score and how many days late it is."""
    terms = terms_of(Assignment(course=Course(), due_at=DUE, late_penalty_per_day=penalty))
    attempts = [
        Attempt(at, DUE + timedelta(late), "done", score, False, ord(work) if work else None)
        for at, (work, score, late) in enumerate(uploads)
    ]
    return standing(terms, "last", attempts, None)


@pytest.mark.parametrize(
    ("uploads", "score", "counted"),
    [
        ([("A", 90, 0), ("A", 90, 2)], 90, 0),
        ([("A", 90, 0), ("A", 85, 0)], 90, 0),
        ([("A", 85, 0), ("A", 90, 0)], 90, 1),
        ([("A", 90, 0), ("A", 90, 0)], 90, 1),
        ([("A", 90, 0), ("B", 90, 2)], 72, 1),
        ([("A", 90, 0), ("B", 50, 0), ("A", 90, 3)], 90, 0),
        ([("A", 50, 0), ("B", 90, 0), ("A", 50, 3)], 90, 1),
        ([("A", 90, 0), ("B", 50, 0), ("B", 50, 3)], 50, 1),
        ([("A", 90, 0), ("A", 90, 1), ("B", 50, 1)], 45, 2),
        ([("", 90, 0), ("", 50, 0)], 50, 1),
    ],
)
def test_which_attempt_counts(uploads, score, counted):
    found = last_of(uploads)
    assert (found.score, found.counted_submission_id) == (score, counted)
    assert found.attempts == len(uploads)


def test_a_repeat_never_lowers_the_mark_and_new_work_always_replaces_it():
    for works, scores in product(product("ABC", repeat=4), product((40, 90), repeat=4)):
        uploads = list(zip(works, scores, range(4), strict=True))
        if works[-1] in works[:-1]:
            assert last_of(uploads).score >= last_of(uploads[:-1]).score
        else:
            assert last_of(uploads).counted_submission_id == 3


def test_a_repeat_is_not_shown_as_late_where_lateness_is_free():
    assert last_of([("A", 90, 0), ("A", 90, 2)], penalty=0).late_days == 0


def test_uploads_of_a_release_are_known_after_the_upgrade(
    instructor, assignment, student, finish, monkeypatch
):
    edit_assignment(instructor, assignment, counted="last", due_at=DUE, late_penalty_per_day=10)
    finish(submit(student, assignment, "other.py", b"x = 0\n"), 100)
    first = finish(submit(student, assignment, "a.py", b"x = 1\n"), 90)
    Submission.objects.update(submitted_at=DUE)
    finish(submit(student, assignment, "copy of a.py", b"x = 1\r\n"), 80)
    with CaptureQueriesContext(connection) as queries:
        assert standing_of(assignment, student).counted_submission_id == first.pk
    assert not [query for query in queries if '"content"' in query["sql"]]

    Submission.objects.update(fingerprint=None)
    assert standing_of(assignment, student).score == 0
    migration = import_module("assignments.migrations.0005_fingerprints")
    monkeypatch.setattr(migration, "BATCH_ROWS", 2)
    migration.add_fingerprints(apps, SimpleNamespace(connection=connection))
    assert standing_of(assignment, student).score == 90
