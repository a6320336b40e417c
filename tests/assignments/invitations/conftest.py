"""Two instructors who share a student, with no mail server. Everybody makes ordinary requests."""

import pytest

from assignments.accounts.models import User
from tests.assignments.invitations.people import Person


@pytest.fixture
def teach(db):
    def teach(name):
        User.objects.create_superuser(f"{name}@example.com", "an instructor's password")
        person = Person("an instructor's password", f"{name}@example.com")
        person.course = person.post("courses/", title=name.upper()).json()["id"]
        return person

    return teach


@pytest.fixture
def a(teach):
    return teach("a")


@pytest.fixture
def b(teach):
    return teach("b")
