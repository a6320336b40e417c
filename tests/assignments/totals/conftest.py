from datetime import timedelta

import pytest
from django.utils import timezone
from rest_framework.test import APIClient

from assignments.deadlines.models import Override
from assignments.publishing.models import Assignment


@pytest.fixture
def work(course, student):
    """A lab that is due in so many `days`, on which the student has `score`."""

    def work(points, score=None, days=-1, **fields):
        due_at = None if days is None else timezone.now() + timedelta(days)
        fields = {"title": f"Work {Assignment.objects.count() + 1}", "task_slug": ""} | fields
        made = Assignment.objects.create(course=course, points=points, due_at=due_at, **fields)
        if score is not None:
            Override.objects.create(assignment=made, student=student, score=score, comment="Seen")
        return made

    return work


@pytest.fixture
def visit():
    """A client that is signed in to the pages and the API."""

    def visit(user):
        client = APIClient()
        client.force_login(user)
        client.force_authenticate(user)
        return client

    return visit
