"""A report says what the gradebook holds wherever that is not its own score."""

from datetime import timedelta

import pytest
from django.utils.html import strip_tags

from assignments.deadlines.actions import override_score
from assignments.publishing.models import Assignment
from assignments.uploads.actions import submit
from grader.cli.submit import _print
from grader.client import answers
from tests.assignments.api.conftest import api  # noqa: F401


@pytest.fixture
def read(api, client, student):  # noqa: F811
    """The API's entry, and the words of the page and of the text report."""

    def read(submission, user=student):
        client.force_login(user)
        url = f"/submissions/{submission.pk}/"
        texts = (strip_tags(client.get(url).text), api(user).get(f"/api/v1{url}text/").text)
        entry = api(user).get(f"/api/v1{url}").json()["gradebook"]
        return entry, *(" ".join(text.split()) for text in texts)

    return read


@pytest.fixture
def late(assignment, submission, finish):
    """100 by the tests, and 60 after its penalty."""
    due = submission.submitted_at - timedelta(hours=1)
    Assignment.objects.update(due_at=due, late_penalty_per_day=40)
    return finish(submission, 100)


def test_a_score_that_counts_as_it_is_needs_no_remark(read, submission, finish):
    entry, page, text = read(finish(submission, 100))
    assert (entry["score"], entry["counts"], entry["message"]) == (100, True, "")
    assert "Full marks" in page
    assert "gradebook" not in page + text


def test_lateness(read, late):
    entry, page, text = read(late)
    assert (entry["score"], entry["counts"]) == (60, True)
    assert all("gradebook holds 60 out of 100" in each for each in (page, text))
    assert "Full marks" not in page
    assert "In points" not in page + text


def test_points_are_given_where_they_are_not_the_score(read, late):
    Assignment.objects.update(points=7.5)
    entry, page, text = read(late)
    assert (entry["score"], entry["points"], entry["max_points"]) == (60, 4.5, 7.5)
    assert all("penalty. In points, that is 4.5 of 7.5." in each for each in (page, text))


def test_an_override(api, read, late, instructor, assistant, student, assignment, capsys):  # noqa: F811
    override_score(instructor, assignment, student, 36, "No defence.\n[red]<b>See me")
    for user in (student, assistant):
        entry, page, text = read(late, user)
        assert (entry["score"], entry["overridden"], entry["counts"]) == (36, True, False)
        assert all("gradebook holds 36 out of 100" in each for each in (page, text))
        assert "No defence. [red]&lt;b&gt;See me" in page
        assert "No defence. [red]<b>See me" in text
        assert not [words for words in ("worth 60", "with 60", "Full marks") if words in page]

    answer = api(student).get(f"/api/v1/submissions/{late.pk}/").json()
    _print("", answers.read(answers.Submission, answer), assignment)
    assert "gradebook holds 36" in capsys.readouterr().out


def test_another_attempt(read, late, student, assignment, finish):
    worse = finish(submit(student, assignment, "b.py", b"y = 1\n"), 60)
    entry, page, text = read(worse)
    assert (entry["score"], entry["counts"], entry["counted_submission"]) == (60, False, late.pk)
    assert all("holds 60 out of 100: another attempt counts" in each for each in (page, text))
    assert "it is worth" not in page
    Assignment.objects.update(counted="last")
    assert "holds 36 out of 100: another attempt counts" in read(late)[1]


def test_staff_s_trials_are_in_no_gradebook(read, instructor, assignment, finish):
    assert read(finish(submit(instructor, assignment, "a.py", b"1")), instructor)[0] is None


def test_a_lab_s_override_shows_on_its_task(read, submission, finish, instructor, student, course):
    lab = Assignment.objects.create(course=course, title="Lab 1", task_slug="")
    Assignment.objects.filter(pk=submission.assignment_id).update(part_of=lab)
    upload = lab.lab_uploads.create(author=student, fingerprint=0)
    upload.credits.create(person=student, assignment=lab)
    upload.submissions.add(submission)
    assert "gradebook holds" not in read(finish(submission))[2]
    override_score(instructor, lab, student, 36, "No defence")
    entry, page, _ = read(submission)
    assert (entry["assignment"], entry["score"]) == (lab.pk, 36)
    assert "36 out of 100 for the lab" in page
    assert "Lab 1" in student.notices.get().message
