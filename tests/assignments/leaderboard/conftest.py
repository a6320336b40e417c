from datetime import timedelta

import pytest
from django.utils import timezone

from assignments.contests.actions import create_contest
from tests.assignments.contests.samples import SMALL, in_hours


@pytest.fixture
def contest(instructor, course):
    return create_contest(instructor, course, due_at=in_hours(1), **SMALL).contest


@pytest.fixture
def wait(monkeypatch):
    """Move the clock on by some hours."""

    def wait(hours):
        now = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(hours=hours))

    return wait
