"""A lab of 20 points: numbers 4, two tasks of 5, a report of 4 and a defence of 2."""

from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assignments.grading import runs
from assignments.labs.actions import create_lab
from assignments.labs.parts import parts_of
from assignments.uploads.labs import hand_in_lab
from tests.assignments.api.conftest import api  # noqa: F401
from tests.assignments.labs.samples import PARTS, VARIANTS


@pytest.fixture
def unvetted(monkeypatch):
    """Running the reference solvers is the slow part of building a lab."""
    monkeypatch.setattr("assignments.publishing.vetting.vet", lambda task, changes: [])


@pytest.fixture
def lab(unvetted, instructor, course):
    return create_lab(instructor, course, "Lab 1", variants=VARIANTS, parts=PARTS).lab


@pytest.fixture
def parts(lab):
    names = ("numbers", "splitting", "newton", "report", "defence")
    return SimpleNamespace(**dict(zip(names, parts_of(lab), strict=True)))


@pytest.fixture
def send(lab, parts, student):
    def send(by=student, source="", typed=None, pdf=None, **others):
        answers = {parts.numbers.pk: typed} if typed else {}
        files = {parts.report.pk: SimpleUploadedFile("report.pdf", pdf)} if pdf is not None else {}
        return hand_in_lab(by, lab, source=source, answers=answers, attachments=files, **others)

    return send


@pytest.fixture
def grade(make_report):
    """End an upload's runs, in the parts' order, each with a score, "rejected" or "failed"."""

    def grade(upload, *outcomes):
        for submission, outcome in zip(upload.submissions.order_by("id"), outcomes, strict=True):
            run = runs.claim(submission.runs.first().pk)
            if outcome == "failed":
                runs.fail(run, "ours")
            elif outcome == "rejected":
                runs.finish(run, make_report(0).model_copy(update={"status": "rejected"}))
            else:
                runs.finish(run, make_report(outcome))
        return upload

    return grade
