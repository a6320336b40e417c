import csv
import io
from datetime import UTC, datetime

import pytest
from django.urls import reverse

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
    def attempt(score, at=None, content=b"x = 1\n"):
        submission = finish(submit(student, assignment, "solution.py", content), score)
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


@pytest.fixture
def everywhere(client, sign_in, instructor, student, course, assignment):
    """Assert the student's score and lateness on each page, in the API and in the export."""

    def check(score, days):
        ids = [assignment.pk, student.pk]
        sign_in(student)
        pages = [client.get("/"), client.get(reverse("assignment", args=ids[:1]))]
        figures = [client.get("/api/v1/me/standings/").json()["results"][0]]
        figures += [client.get("/api/v1/submissions/").json()["results"][0]["grade"]]
        sign_in(instructor)
        pages += [client.get(reverse("student-standing", args=ids))]
        figures += [client.get(reverse("api:student-standing", args=ids)).json()]
        for page in pages:
            assert f'score">{score}<' in page.text
            assert (f">{days} day{'s' * (days > 1)} late" in page.text) == bool(days)
        assert {(each["score"], each["late_days"]) for each in figures} == {(score, days)}
        export = client.get(reverse("course-export", args=[course.pk]), {"layout": "csv"})
        header, row = csv.reader(io.StringIO(export.getvalue().decode("utf-8-sig")))
        assert float(row[header.index(assignment.title)]) == score

    return check


@pytest.fixture
def in_group(student):
    student.enrolments.update(group="A")
