import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import connection
from django.utils import timezone

from assignments.comments import actions
from assignments.comments.models import Comment, Thread
from assignments.courses.actions import enrol, unenrol
from assignments.invitations.links import accounts_in_care_of
from assignments.publishing.actions import delete_assignment
from assignments.regrading.actions import regrade_submission
from assignments.scores.reading import standing_of
from assignments.submissions.models import Submission
from assignments.uploads.actions import hand_in, submit

NOTEBOOK = {
    "nbformat": 4,
    "cells": [
        {"cell_type": "code", "source": ["a = 1\n"]},
        {"cell_type": "markdown", "source": ["Text"]},
        {"cell_type": "code", "source": ["b = 2\n", "c = 3\n"]},
    ],
}


def test_a_comment_leaves_the_mark_free(say, assistant, student, assignment, submission, finish):
    before = standing_of(assignment, student)
    written = say(assistant, "\r\n    x = 1\r\nis <b>odd</b>  \n", line=1)
    assert written["text"] == "    x = 1\nis <b>odd</b>"
    assert (written["file"], written["line"], written["by_staff"]) == ("solution.py", 1, True)
    assert standing_of(assignment, student) == before
    finish(submission, 60)
    regrade_submission(assistant, submission)
    finish(submit(student, assignment, "solution.py", b"x = 2\n"), 90)
    assert standing_of(assignment, student).score == 90
    actions_kept = assignment.course.events.filter(action__startswith="comments.")
    assert [each.action for each in actions_kept] == ["comments.write"]


def test_a_line_is_found_by_file_and_cell(say, student, assignment):
    files = [ContentFile(json.dumps(NOTEBOOK).encode(), "lab.ipynb"), ContentFile(b"d = 4", "a.py")]
    on = {"submission": hand_in(student, assignment, files).pk}
    written = say(student, file="lab.ipynb", cell=3, line=2, **on)
    assert Thread.objects.get(pk=written["thread"]).quote == "c = 3"
    renamed = submit(student, assignment, "a&b.py", b"e = 5").pk
    assert say(student, submission=renamed, file="a&b.py", line=1)["file"] == "a_b.py"
    refused = [
        ("file", {"line": 1}),
        ("file", {"file": "b.py", "line": 1}),
        ("line", {"file": "a.py"}),
        ("line", {"file": "a.py", "line": 2}),
        ("cell", {"file": "a.py", "cell": 1, "line": 1}),
        ("cell", {"file": "lab.ipynb", "line": 1}),
        ("cell", {"file": "lab.ipynb", "cell": 2, "line": 1}),
        ("line", {"submission": submit(student, assignment, "a.zip", b"PK\3\4\0").pk, "line": 1}),
    ]
    for field, place in refused:
        assert list(say(student, status=400, **on | place)) == [field], place


def test_bad_input_is_named(api, say, student, submission):
    bad = {
        "text": ["", " \n", "a\0b", "\ud800", "\x1b[2J", "x" * 5001, None, [], True],
        "submission": [10**30, -1, "one", None, True, [1]],
        "thread": [10**30, 1.5, {}],
        "line": [0, -1, 10**30, 1.5, "NaN"],
        "cell": [10**30, "one"],
        "file": ["\0", "\ud800", []],
        "asks_for_remark": ["perhaps"],
    }
    client = api(student)
    for field, values in bad.items():
        for value in values:
            body = json.dumps({"submission": submission.pk, "text": "a", "line": 1, field: value})
            response = client.post("/api/v1/comments/", body, content_type="application/json")
            assert (response.status_code, list(response.json())) == (400, [field]), value
    assert list(client.post("/api/v1/comments/", {"text": "a"}).json()) == ["submission"]
    assert not Thread.objects.exists()
    first = say(student, "я" * 5000)
    assert list(say(student, to=first, line=1, status=400)) == ["line"]
    assert say(student, to=first, submission=submission.pk)["thread"] == first["thread"]


def test_a_double_click_posts_once(say, student, assistant):
    first = say(student)
    assert say(student)["id"] == first["id"]
    say(assistant, "Because", to=first)
    assert say(student)["id"] != first["id"]

    keyed = say(student, "Thanks", to=first, key="a")
    Comment.objects.update(created_at=timezone.now() - timedelta(hours=1))
    assert say(student, "Thanks", to=first, key="a")["id"] == keyed["id"]
    assert say(student, "Thanks", to=first, key="b")["id"] != keyed["id"]


def test_floods_are_limited(settings, monkeypatch, say, student, assistant):
    settings.OPTGRADE_COMMENTS_PER_MINUTE = 2
    say(student, "1"), say(student, "2")
    assert "very quickly" in say(student, "3", status=429)["detail"]
    assert Thread.objects.count() == 2
    monkeypatch.setattr(actions, "MAX_COMMENTS", 2)
    assert "limit" in say(student, "3", status=400)["non_field_errors"][0]
    say(assistant)


def test_authors_correct_and_withdraw_with_history_kept(api, say, student, assistant, instructor):
    url = f"/api/v1/comments/{say(assistant, 'First')['id']}/"
    assert api(instructor).patch(url, {"text": "Mine"}).status_code == 403
    assert list(api(assistant).patch(url, {}).json()) == ["text"]
    for _ in range(2):
        assert api(assistant).patch(url, {"text": "Second"}).json()["edited_at"]
    assert api(student).get(url).json()["text"] == "Second"
    for _ in range(2):
        assert api(assistant).delete(url).status_code == 204
    left = api(student).get(url).json()
    assert (left["text"], bool(left["withdrawn_at"])) == ("", True)
    assert api(assistant).patch(url, {"text": "Third"}).status_code == 400
    earlier = api(instructor).get(f"{url}history/").json()["results"]
    assert [each["text"] for each in earlier] == ["Second", "First"]
    assert api(student).get(f"{url}history/").status_code == 403


def test_lists_are_filtered(api, say, student, assistant, assignment, course):
    request = say(student, "Count it", asks_for_remark=True)
    say(assistant, "No", to=request)
    say(assistant, "Tidy", submission=submit(student, assignment, "b.py", b"y = 1\n").pk)
    client = api(student)

    def count(name, **filters):
        return client.get(f"/api/v1/{name}/", filters).json()["count"]

    assert count("comments", course=course.pk, assignment=assignment.pk) == 3
    assert count("comments", course=course.pk + 1) == 0
    assert count("comments", submission=request["submission"]) == 2
    assert count("comments", thread=request["thread"], author=student.pk) == 1
    assert (count("threads"), count("threads", remark="open")) == (2, 1)


def test_leaving_keeps_the_comments_and_shuts_the_door(
    api, say, awaiting, instructor, student, course, assignment
):
    first = say(student, asks_for_remark=True)
    unenrol(instructor, student.enrolments.get())
    say(instructor, "Still here", to=first)
    assert (awaiting(), student.notices.count()) == ([], 0)
    assert api(student).get("/api/v1/comments/").json()["count"] == 0
    say(student, to=first, status=400)
    with pytest.raises(ValidationError, match="cannot be deleted"):
        delete_assignment(instructor, assignment)
    enrol(instructor, course, student.email)
    assert api(student).get("/api/v1/comments/").json()["count"] == 2
    assert awaiting() == [("remark", "Why?")]


def test_an_account_that_commented_elsewhere_is_in_nobody_else_s_care(
    say, instructor, assistant, outsider, join
):
    silent = join("silent")
    say(assistant)
    for user in (assistant, silent):
        unenrol(instructor, user.enrolments.get())
        enrol(outsider, outsider.enrolments.get().course, user.email)
    assert list(accounts_in_care_of(outsider)) == [silent]


@pytest.mark.django_db(transaction=True)
def test_simultaneous_requests(student, assistant, assignment, submission):
    attempts = [submission, submit(student, assignment, "b.py", b"y = 1\n")]

    def together(write, count=6):
        start = Barrier(count, timeout=30)

        def one(number):
            try:
                own = Submission.objects.get(pk=attempts[number % 2].pk)
                start.wait()
                return write(own, number)
            except ValidationError:
                return None
            finally:
                connection.close()

        with ThreadPoolExecutor(count) as pool:
            return set(pool.map(one, range(count))) - {None}

    [request] = together(
        lambda own, n: actions.start_thread(student, own, f"Reason {n}", asks_for_remark=True)
    )
    assert len(together(lambda *_: actions.reply(student, request.thread, "Please", "k"))) == 1
    together(lambda *_: actions.close_thread(assistant, request.thread, "Done"))
    assert [each.text for each in Comment.objects.all()] == [request.text, "Please", "Done"]
    assert student.notices.count() == 1
