import pytest
from django.core.exceptions import PermissionDenied

from assignments.accounts.actions import allow_course_creation
from assignments.accounts.tokens import find_token


def test_account_page(client, student, password):
    client.force_login(student)
    change = {"form": "password", "password": "a-new-password", "current_password": "wrong"}
    assert "not your current" in client.post("/account/", change).text
    assert client.post("/account/", change | {"current_password": password}).url == "/account/"
    secret = client.post("/account/", {"form": "token", "name": "CI"}).context["secret"]
    client.post(f"/account/tokens/{find_token(secret).pk}/revoke/")
    assert find_token(secret) is None


def test_only_a_creator_makes_creators(instructor, assistant):
    with pytest.raises(PermissionDenied):
        allow_course_creation(assistant, assistant.email)
    assert allow_course_creation(instructor, assistant.email).can_create_courses


def test_language_is_remembered(client, student):
    client.post("/language/", {"language": "uk"})
    assert '<html lang="uk">' in client.get("/sign-in/").text
    client.force_login(student)
    client.post("/language/", {"language": "ru"})
    del client.cookies["django_language"]
    assert '<html lang="ru">' in client.get("/account/").text
    assert client.get("/api/v1/me/", HTTP_ACCEPT_LANGUAGE="uk")["Content-Language"] == "uk"
