import pytest
from rest_framework.test import APIClient

from assignments.accounts.models import User
from assignments.courses.models import Enrolment
from assignments.grading import runs
from assignments.uploads.actions import submit
from reference.text import say
from worker.report import Finding


@pytest.fixture
def enrolled(course):
    def enrolled(name, **fields):
        user = User.objects.create(email=f"s{User.objects.count()}@example.com", full_name=name)
        return Enrolment.objects.create(course=course, user=user, **fields).user

    return enrolled


@pytest.fixture
def attempt(assignment, make_report):
    def attempt(author, score, *codes, on=assignment):
        submission = submit(author, on, "solution.py", b"pass\n")
        findings = tuple(Finding(code=c, text=say("About <{code}>.", code=c)) for c in codes)
        report = make_report(score).model_copy(update={"findings": findings})
        assert runs.finish(runs.claim(submission.current_run_id), report)
        return submission

    return attempt


@pytest.fixture
def staff(instructor):
    """The instructor, signed in to the pages and the API."""
    client = APIClient()
    client.force_login(instructor)
    client.force_authenticate(instructor)
    return client
