"""The way of every submission: an upload, a job and polls. Queries are most of what they cost."""

from datetime import timedelta

import pytest
from django.db import connection
from django.http import Http404
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assignments.accounts.models import Credential
from assignments.deadlines.models import GroupDeadline
from assignments.grading import tasks
from assignments.submissions.permissions import submission_or_404, visible_submissions


def queries_of(step, *arguments, **options):
    with CaptureQueriesContext(connection) as queries:
        step(*arguments, **options)
    return [each["sql"] for each in queries if "SAVEPOINT" not in each["sql"]]


def test_a_poll_takes_three_queries_and_leaves_the_file_unread(api, student, submission):
    client = api(student)
    with CaptureQueriesContext(connection) as queries:
        run = client.get(f"/api/v1/submissions/{submission.pk}/").json()["current_run"]
    assert (run["state"], run["report"]) == ("waiting", None)
    assert len(queries) <= 3
    assert not [each for each in queries if '"content"' in each["sql"]]


@pytest.mark.parametrize(
    ("route", "counts"), [("submissions", [13, 3, 6, 6]), ("practice", [9, 2, 5, 2])]
)
def test_the_queries_of_an_upload_a_poll_a_job_and_a_report(
    api, student, assignment, make_report, monkeypatch, route, counts
):
    monkeypatch.setattr(tasks, "_report", lambda run: make_report())
    client, url = api(student), f"/api/v1/{route}/"
    upload = queries_of(client.post, url, {"assignment": assignment.pk, "source": "x = 1"})
    url += f"{client.get(url).json()['results'][0]['id']}/"
    poll = queries_of(client.get, url)
    job = queries_of(tasks.grade_next, ask_for_next=False)
    report = queries_of(client.get, url)
    assert b"PUBLIC-DETAIL" in client.get(url).content
    assert [len(each) for each in (upload, poll, job, report)] == counts


def test_a_poll_finds_exactly_the_visible_submissions(
    instructor, assistant, student, other_student, outsider, course, assignment, submission
):
    def found(user):
        try:
            return submission_or_404(user, submission.pk)[0] == submission
        except Http404:
            return False

    def readers():
        people = [instructor, assistant, student, other_student, outsider]
        seeing = [each for each in people if visible_submissions(each).exists()]
        assert list(filter(found, people)) == seeing
        return seeing

    staff, own = [instructor, assistant], course.enrolments.filter(user=student)
    for moment, hidden in ((None, True), (timedelta(1), True), (-timedelta(1), False)):
        course.assignments.update(published_at=moment and timezone.now() + moment)
        assert readers() == (staff if hidden else [*staff, student])
    further, launch = (Credential.every.create(user=student, of_platform=x) for x in (False, True))
    for opener, fields in (
        (None, {"locked": False}),
        (further, {"locked": False, "credential": further}),
        (launch, {"platform_credential": launch}),
    ):
        own.update(locked=True, credential=None, platform_credential=None)
        student.held_with(opener)
        assert readers() == staff
        own.update(**fields)
        for held in (None, further, launch):
            student.held_with(held)
            assert (student in readers()) == (held == opener)


def test_a_hidden_submission_is_refused_as_one_that_does_not_exist(api, other_student, submission):
    client = api(other_student)
    hidden, absent = (client.get(f"/api/v1/submissions/{pk}/") for pk in (submission.pk, 10**17))
    assert (hidden.status_code, hidden.json()) == (404, absent.json())


def test_an_upload_in_time_for_the_class_may_be_late_for_a_group(api, course, student, submission):
    now = timezone.now()
    course.assignments.update(due_at=now + timedelta(5))
    course.enrolments.filter(user=student).update(group="A")
    GroupDeadline.objects.create(
        assignment=submission.assignment, group="A", due_at=now - timedelta(hours=1)
    )
    answer = api(student).get(f"/api/v1/submissions/{submission.pk}/").json()
    assert answer["grade"]["late_days"] == 1
