import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assignments.grading.models import RunState
from assignments.publishing.actions import publish_task
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit
from worker.intake import MAX_UPLOAD_BYTES


def test_upload_is_kept_as_it_came(student, assignment):
    content = bytes(range(256))
    submit(student, assignment, "решение <1>\0\r\n.py", content)
    stored = Submission.objects.get()
    assert bytes(stored.content) == content
    assert stored.file_name == "решение <1>���.py"
    assert stored.current_run.state == RunState.WAITING


def test_size_limit_is_exact(student, assignment):
    notebook = b'{"nbformat": 4, "cells": [{"cell_type": "code", "source": "x = 1"}]}'
    largest = notebook.ljust(MAX_UPLOAD_BYTES)
    assert submit(student, assignment, "a.ipynb", largest).size == MAX_UPLOAD_BYTES
    with pytest.raises(ValidationError, match="larger than the limit"):
        submit(student, assignment, "a.ipynb", largest + b" ")


@pytest.mark.parametrize(
    ("name", "content", "cause"), [("a.py", b"", "empty"), ("a" * 256, b"#", "name")]
)
def test_refusal_names_the_cause(student, assignment, name, content, cause):
    with pytest.raises(ValidationError, match=cause):
        submit(student, assignment, name, content)
    assert not Submission.objects.exists()


def test_only_the_enrolled_submit(outsider, assignment):
    with pytest.raises(PermissionDenied):
        submit(outsider, assignment, "a.py", b"#")


def test_seed_of_one_file_depends_on_student_assignment_and_secret(
    settings, instructor, course, assignment, student, other_student
):
    def seed(author, target):
        return submit(author, target, "a.py", b"#").current_run.seed

    first = seed(student, assignment)
    settings.SECRET_KEY = "rotated"
    assert seed(student, assignment) == first
    seeds = {first, seed(other_student, assignment)}
    seeds.add(seed(student, publish_task(instructor, course, "newton")))
    settings.OPTGRADE_SEED_SECRET = "rotated"
    seeds.add(seed(student, assignment))
    assert len(seeds) == 4
    assert all(0 <= each < 2**63 for each in seeds)
