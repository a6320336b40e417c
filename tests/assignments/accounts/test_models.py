import pytest
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.core.management import call_command

from assignments.accounts.models import User


def test_sign_in_ignores_case_and_spaces(student, password):
    assert authenticate(username=" Student1@EXAMPLE.com ", password=password) == student


@pytest.mark.parametrize("email", ["a\0@example.com", "\ud800@example.com", ""])
def test_unstorable_address_is_an_unknown_one(db, email):
    assert authenticate(username=email, password="anything") is None


def test_address_is_unique_whatever_its_case(student):
    with pytest.raises(ValidationError, match="already exists"):
        User.objects.create_user("STUDENT1@example.com")


def test_createsuperuser_makes_an_account_that_creates_courses(db, monkeypatch):
    monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", "sample-password")
    call_command("createsuperuser", "--noinput", "--email", "First@Example.com")
    assert authenticate(username="first@example.com", password="sample-password").can_create_courses


def test_migrations_match_the_models(db):
    call_command("makemigrations", "--check", "--dry-run")
