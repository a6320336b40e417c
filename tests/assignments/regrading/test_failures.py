# ruff: noqa: F811
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from assignments.grading import runs
from assignments.regrading.actions import (
    regrade_assignment,
    regrade_failed,
    regrade_failed_in_course,
    undo_regrade,
)
from assignments.regrading.failures import failures_by_assignment
from assignments.scores.reading import standing_of
from assignments.uploads.actions import submit
from tests.assignments.labs.conftest import api, grade, lab, parts, send, unvetted  # noqa: F401


@pytest.fixture
def lost(submission):
    runs.fail(runs.claim(submission.current_run_id), "ours")
    return submission


def test_only_the_failed_and_only_once(
    api,
    instructor,
    assignment,
    lost,
    student,
    other_student,
    finish,
    make_report,
):
    finish(submit(other_student, assignment, "a.py", b"x = 2"))
    client, asked = api(instructor), {"assignment": assignment.pk, "only_failed": True}
    started = client.post("/api/v1/regrades/", asked).json()
    assert (started["total"], started["only_failed"]) == (1, True)
    assert "already being graded" in client.post("/api/v1/regrades/", asked).text
    runs.fail(runs.claim_next(), "ours again")
    assert client.post("/api/v1/regrades/", asked).json()["total"] == 1
    run = runs.claim_next()
    assert (run.submission, run.seed) == (lost, lost.current_run.seed)
    runs.finish(run, make_report(60))
    assert standing_of(assignment, student).score == 60
    assert client.post("/api/v1/regrades/", asked).status_code == 400
    one = client.post("/api/v1/regrades/", {"submission": lost.pk, "only_failed": True})
    assert list(one.json()) == ["only_failed"]


def test_a_regrades_failed_run_counts_until_it_is_undone(instructor, course, submission, finish):
    regrade = regrade_assignment(instructor, finish(submission).assignment)
    runs.fail(runs.claim_next(), "ours")
    assert failures_by_assignment(course) == {submission.assignment: 1}
    undo_regrade(instructor, regrade)
    assert failures_by_assignment(course) == {}


def test_a_whole_course_from_the_dashboard(
    client,
    api,
    instructor,
    course,
    lost,
    lab,
    send,
    grade,
):
    grade(send(source="x = 1"), "failed", 100)
    url = f"/courses/{course.pk}/failed-runs/"
    assert api(instructor).get(f"/api/v1{url}").json() == {
        "total": 2,
        "assignments": [{"assignment": pk, "failed": 1} for pk in (lost.assignment_id, lab.pk)],
    }
    client.force_login(instructor)
    assert "Regrade 1 failed run<" in client.get(f"/assignments/{lab.pk}/regrade/").text
    assert "Regrade 2 failed runs" in client.get(url).text
    assert "2 submissions are queued" in client.post(url, follow=True).text
    assert "already being graded" in client.post(url, follow=True).text
    assert runs.due().count() == course.events.filter(action="regrading.failed").count() == 2


@pytest.mark.django_db(transaction=True)
def test_requests_at_once_queue_it_once(instructor, course, assignment, student, monkeypatch):
    monkeypatch.setattr("assignments.uploads.actions.announce_each", lambda: True)
    monkeypatch.setattr("assignments.regrading.actions.announce", lambda: True)
    submit(student, assignment, "a.py", b"x = 1")
    runs.fail(runs.claim_next(), "ours")
    calls = [partial(regrade_failed, instructor, assignment)] * 2
    calls += [partial(regrade_failed_in_course, instructor, course)] * 2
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
        assert sum(pool.map(attempt, calls)) == runs.due().count() == 1
