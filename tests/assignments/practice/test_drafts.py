import json
from itertools import count

import pytest

from assignments.practice.drafts import DraftConflict, draft_of, last_attempt, save_draft
from assignments.uploads.actions import submit
from tests.assignments.api.conftest import api  # noqa: F401
from tests.assignments.grading.test_leases import together
from worker.intake import Upload
from worker.intake.limits import MAX_SOURCE_CHARACTERS


@pytest.fixture
def route(assignment):
    return f"/api/v1/assignments/{assignment.pk}/draft/"


@pytest.fixture
def put(api, student, route):  # noqa: F811
    client = api(student)

    def put(text, revision):
        body = json.dumps({"text": text, "revision": revision})
        answer = client.put(route, body, content_type="application/json")
        return answer.status_code, answer.data["text"], answer.data.get("revision")

    return put


def test_a_save_never_overwrites_text_that_its_sender_has_not_seen(put):
    assert put("  перший\r\n\n", 0) == (200, "  перший\n\n", 1)
    assert put("other tab", 0) == (409, "  перший\n\n", 1)
    assert put("from the future", 10**30) == (409, "  перший\n\n", 1)
    assert put("", 1) == (200, "", 2)
    assert put("other tab", 1) == (409, "", 2)


def test_a_save_whose_answer_was_lost_may_be_repeated(put):
    assert put("a", 0) == put("a", 0) == (200, "a", 1)


def test_a_draft_that_the_site_has_lost_is_taken_again(put):
    assert put("a", 7) == (200, "a", 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("\0", "Null"), ("\ud800", "Surrogate"), ("#" * (MAX_SOURCE_CHARACTERS + 1), "at most")],
    ids=["nul", "surrogate", "long"],
)
def test_a_refusal_names_its_cause_and_keeps_the_draft(put, student, assignment, text, cause):
    put("a", 0)
    status, [message], _ = put(text, 1)
    assert (status, cause in message, draft_of(student, assignment).text) == (400, True, "a")


def test_each_person_reads_their_own(api, put, route, student, instructor):  # noqa: F811
    put("a", 0)
    assert api(student).get(route).data["text"] == "a"
    assert api(instructor).get(route).data == {"text": "", "revision": 0, "saved_at": None}


@pytest.mark.django_db(transaction=True)
def test_one_of_several_racing_saves_wins(student, assignment):
    numbers = count()

    def save():
        try:
            return save_draft(student, assignment, str(next(numbers)), 0).text
        except DraftConflict:
            return None

    assert list(filter(None, together(4, save))) == [draft_of(student, assignment).text]


NOTEBOOK = json.dumps({"nbformat": 4, "cells": [{"cell_type": "code", "source": "x = 1"}]})


@pytest.mark.parametrize(
    ("upload", "text"),
    [
        (
            Upload("a.py", "# метод Ньютона\r\nx = 1\r\n".encode("cp1251")),
            "# метод Ньютона\nx = 1\n",
        ),
        (Upload("a.py.txt", b"def broken(:\n"), "def broken(:\n"),
        (Upload("a.ipynb", NOTEBOOK.encode()), None),
        (Upload.from_files([("a.py", b"x = 1\n"), ("data.csv", b"1,2\n")]), None),
        (Upload("a.py", b"%PDF-1.4"), None),
    ],
    ids=["cp1251", "broken", "notebook", "zip", "pdf"],
)
def test_the_last_attempt_is_offered_if_it_is_one_python_file(
    student, other_student, assignment, submission, upload, text
):
    submit(student, assignment, upload.name, upload.content)
    assert last_attempt(student, assignment) == text
    assert last_attempt(other_student, assignment) is None
