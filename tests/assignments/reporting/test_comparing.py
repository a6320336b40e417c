"""Two attempts, on the page and in the API."""

import json
import re

import pytest

from assignments.grading import runs
from assignments.publishing.actions import publish_task
from assignments.uploads.actions import submit
from reference.text import say
from tests.assignments.access.routes import Caller
from worker.report import Finding, Location


def finding(code, text="Sample."):
    return Finding(code=code, text=say(text), location=Location(file="a.py", line=1))


@pytest.fixture
def attempt(student, assignment, make_report):
    def attempt(content=b"x = 1\n", *findings, name="a.py", score=80, **changes):
        submission = submit(student, assignment, name, content)
        report = make_report(score).model_copy(update={"findings": findings} | changes)
        runs.finish(runs.claim(submission.current_run_id), report)
        return submission.pk

    return attempt


@pytest.fixture
def compared(student):
    """The API's answer and the page."""

    def compared(before, after, viewer=student, language="en"):
        urls = (
            f"/api/v1/submissions/{before}/compare/{after}/",
            f"/submissions/{after}/compare/?before={before}&after={after}",
        )
        api, page = (Caller(viewer).send("get", url, language=language) for url in urls)
        assert (api.status_code, page.status_code) == (200, 200)
        fates = [each["fate"] for each in api.json()["findings"]]
        assert sorted(re.findall(r'data-fate="(\w+)"', page.text)) == sorted(fates)
        return api.json(), page.text

    return compared


def fates(data):
    def message(side):
        return side and side["message"]

    return [(f["fate"], message(f["before"]), message(f["after"])) for f in data["findings"]]


def test_code_criteria_and_findings(attempt, compared):
    old = finding("sign", "Sign."), finding("error", "Key."), finding("error", "Index.")
    before = attempt(b"x = a + b\n", *old, finding("slow", "Order 1."), score=40)
    new = finding("error", "Index."), finding("slow", "Order 1.5."), finding("waste", "Twice.")
    data, page = compared(before, attempt(b"x = a < b\n", *new, score=90))
    assert fates(data) == [
        ("went", "Sign.", None),
        ("went", "Key.", None),
        ("stayed", "Index.", "Index."),
        ("stayed", "Order 1.", "Order 1.5."),
        ("came", None, "Twice."),
    ]
    scores = [(c["name"], c["before"]["score"], c["after"]["score"]) for c in data["criteria"]]
    assert scores == [("evaluations", 0.4, 0.9), ("method", 0.4, 0.9)]
    place = {"cell": None, "line": 1}
    assert data["files"][0]["hunks"] == [
        [
            {"kind": "removed", "text": "x = a + b", "before": place, "after": None},
            {"kind": "added", "text": "x = a < b", "before": None, "after": place},
        ]
    ]
    assert "x = a <mark>+</mark> b" in page and "x = a <mark>&lt;</mark> b" in page
    assert re.findall(r"<strong>(\d+)</strong>", page) == ["20", "45"] * 2


def test_a_fault_has_not_gone_because_the_next_upload_was_rejected(attempt, compared):
    graded = attempt(b"x = 1\n", finding("sign", "Sign."))
    rejected = attempt(b"x = (\n", finding("syntax", "Syntax."), status="rejected", score=0)
    data, _ = compared(graded, rejected)
    assert fates(data) == [("unchecked", "Sign.", None), ("came", None, "Syntax.")]
    assert (data["after"]["status"], data["criteria"][0]["after"]) == ("rejected", None)
    assert data["files"][0]["added"] == 1
    assert fates(compared(rejected, graded)[0])[0] == ("went", "Syntax.", None)


def test_an_upload_with_no_report_or_no_code(attempt, compared, student, assignment):
    waiting = submit(student, assignment, "lab.pdf", b"%PDF-1.7").pk
    data, page = compared(waiting, attempt(b"x = 1\n", finding("sign", "Sign.")))
    assert (data["before"]["status"], data["before"]["readable"]) == (None, False)
    assert fates(data) == [("unchecked", None, "Sign.")]
    assert "No code could be read from lab.pdf" in page


def test_a_file_against_the_notebook_that_it_became(attempt, compared):
    cells = [{"cell_type": "code", "source": text} for text in ("x = 1", "y = 3")]
    notebook = json.dumps({"nbformat": 4, "cells": cells}).encode()
    data, page = compared(attempt(b"x = 1\r\ny = 2\r\n"), attempt(notebook, name="lab.ipynb"))
    [file] = data["files"]
    assert (file["removed"], file["added"]) == (1, 1)
    assert file["hunks"][0][-1]["after"] == {"cell": 2, "line": 1}
    assert "a.py → lab.ipynb" in page and "Cell 2" in page


def test_findings_are_in_the_reader_s_language(attempt, compared):
    data, page = compared(attempt(), attempt(b"y\n", finding("a", "Step")), language="uk")
    assert fates(data) == [("came", None, "Крок")] and "Крок" in page


def test_only_one_person_s_attempts_at_one_assignment(
    attempt, compared, student, other_student, assistant, instructor, course, assignment
):
    own = attempt()
    compared(own, attempt(), assistant)
    classmate_s = submit(other_student, assignment, "a.py", b"secret = 1\n").pk
    elsewhere = submit(student, publish_task(instructor, course, "newton"), "a.py", b"x\n").pk
    for viewer, other, status in [
        (student, classmate_s, 404),
        (student, elsewhere, 400),
        (assistant, classmate_s, 400),
    ]:
        send = Caller(viewer).send
        for one, two in [(own, other), (other, own)]:
            assert send("get", f"/api/v1/submissions/{one}/compare/{two}/").status_code == status
        for query in (f"before={other}", f"after={other}", "before=x", "after=%00"):
            assert send("get", f"/submissions/{own}/compare/?{query}").status_code == 404


def test_the_list_and_the_report_lead_to_it_once_there_are_two(attempt, student, assignment):
    def get(url):
        return Caller(student).send("get", url).text

    def picked(pk):
        found = re.findall(r'value="(\d+)" selected', get(f"/submissions/{pk}/compare/"))
        return list(map(int, found))

    first = attempt()
    assert "/compare/" not in get(f"/submissions/{first}/") + get(f"/assignments/{assignment.pk}/")
    assert "only one attempt" in get(f"/submissions/{first}/compare/")
    second, third = attempt(), attempt()
    assert f"/submissions/{first}/compare/" in get(f"/submissions/{first}/")
    assert f"/submissions/{third}/compare/" in get(f"/assignments/{assignment.pk}/")
    assert picked(first) == picked(second) == [first, second]
    assert picked(third) == [second, third]
