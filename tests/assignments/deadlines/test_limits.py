from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from assignments.deadlines.actions import grant_extension
from assignments.grading import runs
from assignments.scores.reading import standing_of
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit

DAY = timedelta(days=1)


def test_extra_attempts_lift_the_limit(rules, attempt, instructor, assignment, student):
    rules(attempt_limit=1)
    attempt(50)
    with pytest.raises(ValidationError, match="limit of 1 attempt"):
        attempt(60)
    grant_extension(instructor, assignment, student, extra_attempts=1)
    attempt(60)
    with pytest.raises(ValidationError, match="limit of 2 attempts"):
        attempt(70)


def test_faults_and_unloadable_files_cost_nothing(rules, attempt, make_report, assignment, student):
    rules(attempt_limit=2, counted="last")
    attempt(70)
    runs.fail(runs.claim(submit(student, assignment, "a.py", b"1").current_run_id), "No sandbox")
    run = runs.claim(submit(student, assignment, "a.py", b"def").current_run_id)
    runs.finish(run, make_report(0).model_copy(update={"status": "rejected"}))
    standing = standing_of(assignment, student)
    assert (standing.score, standing.attempts_left) == (70, 1)


def test_an_extension_reopens_for_one(rules, attempt, instructor, assignment, student, join):
    now = timezone.now()
    rules(due_at=now - 2 * DAY, closes_at=now - DAY)
    grant_extension(instructor, assignment, student, now + DAY)
    attempt(80)
    assert standing_of(assignment, student).score == 80
    submit(instructor, assignment, "a.py", b"1")
    with pytest.raises(ValidationError, match="closed on"):
        submit(join("student 2"), assignment, "a.py", b"1")
    rules(due_at=now + 3 * DAY, closes_at=None)
    assert standing_of(assignment, student).due_at == now + 3 * DAY


def test_a_refusal_keeps_pasted_code(rules, client, sign_in, assignment, student):
    sign_in(student)
    url = reverse("assignment", args=[assignment.pk])
    assert client.post(url, {"source": "x = 1\r\n"}).status_code == 302
    rules(closes_at=timezone.now())
    page = client.post(url, {"source": "keep = 1 < 2"}).text
    assert "closed on" in page
    assert "keep = 1 &lt; 2</textarea>" in page
    assert bytes(Submission.objects.get().content) == b"x = 1\n"


def test_the_api_takes_source_and_explains_a_refusal(rules, client, sign_in, assignment, student):
    rules(attempt_limit=1)
    sign_in(student)
    body = {"assignment": assignment.pk, "source": "x = 1\n"}
    first, second = (client.post("/api/v1/submissions/", body, "application/json") for _ in "ab")
    assert (first.status_code, second.status_code) == (201, 400)
    assert second.json() == {"non_field_errors": ["You have reached the limit of 1 attempt."]}


def test_a_draft_is_previewed_with_a_banner(
    rules, client, sign_in, assignment, instructor, student
):
    rules(published_at=None)
    url = reverse("assignment", args=[assignment.pk])
    sign_in(instructor)
    assert "students cannot see this assignment yet" in client.get(url).text
    sign_in(student)
    assert client.get(url).status_code == 404
    assert assignment.title not in client.get("/").text
    assert client.get("/api/v1/me/standings/").json()["results"] == []


def test_due_next_leaves_out_finished_work(rules, attempt, client, sign_in, student):
    rules(due_at=timezone.now() + DAY)
    sign_in(student)
    assert "Due next" in client.get("/").text
    attempt(100)
    assert "Due next" not in client.get("/").text


def test_what_was_closed_early_is_not_due_next(rules, client, sign_in, student):
    rules(due_at=timezone.now() + DAY, closes_at=timezone.now())
    sign_in(student)
    page = client.get("/").text
    assert "Closed" in page and "Due next" not in page
