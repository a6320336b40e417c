from datetime import UTC, datetime

import pytest

from assignments.accounts.tokens import issue_token
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission
from assignments.uploads.actions import submit


@pytest.fixture
def rules(course, assignment):
    """Change the assignment, which starts at 10% a day up to 30%, in Kyiv."""
    course.time_zone = "Europe/Kyiv"
    course.save()

    def rules(**fields):
        Assignment.objects.filter(pk=assignment.pk).update(**fields)
        assignment.refresh_from_db()

    rules(
        published_at=datetime(2025, 1, 1, tzinfo=UTC), late_penalty_per_day=10, late_penalty_cap=30
    )
    return rules


@pytest.fixture
def attempt(student, assignment, finish):
    def attempt(score, at=None):
        submission = finish(submit(student, assignment, "solution.py", b"x = 1\n"), score)
        if at:
            Submission.objects.filter(pk=submission.pk).update(submitted_at=at)
            submission.refresh_from_db()
        return submission

    return attempt


@pytest.fixture
def sign_in(client):
    """For both the pages and the API."""

    def sign_in(user):
        client.force_login(user)
        client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {issue_token(user)[1]}"

    return sign_in
