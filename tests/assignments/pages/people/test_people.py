import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from rest_framework.test import APIClient

from assignments.accounts.actions import allow_course_creation
from assignments.accounts.models import User
from assignments.accounts.tokens import find_token
from assignments.courses import joining
from assignments.courses.actions import enrol
from assignments.courses.models import Course, Role


def test_create_and_edit_a_course(client, instructor):
    client.force_login(instructor)
    assert client.post("/courses/new/", {"title": "A", "time_zone": "Mars"}).status_code == 200
    client.post("/courses/new/", {"title": "A", "time_zone": "Europe/Kyiv"})
    course = Course.objects.get(time_zone="Europe/Kyiv")
    client.post(f"/courses/{course.pk}/settings/", {"title": "B", "time_zone": "UTC"})
    assert Course.objects.values_list("title", "time_zone").get() == ("B", "UTC")


def test_add_find_change_and_remove(client, instructor, course):
    client.force_login(instructor)
    people = f"/courses/{course.pk}/people/"
    new = {"email": "s@example.com", "full_name": "Студент Зразок", "role": "student"}
    person = client.post(people, new).url
    client.post(person, {"role": "assistant", "group": "KM-1"})
    (found,) = client.get(people, {"q": "зразок km-1"}).context["page"]
    assert found.role == Role.ASSISTANT
    client.post(f"{person}remove/")
    last = client.post(f"/people/{course.enrolments.get().pk}/remove/", follow=True)
    assert "at least one instructor" in last.text


def test_sign_up_needs_the_current_code_and_a_free_address(client, instructor, course):
    rostered = enrol(instructor, course, "rostered@example.com").user
    joining.rotate_code(instructor, course)
    old = course.join_code
    joining.rotate_code(instructor, course)
    form = {"email": "n@example.com", "full_name": "Sample", "password": "a-new-password"}
    assert "No course has" in client.post("/join/", form | {"code": old}).text
    form["code"] = course.join_code.lower().replace("-", " ")
    taken = client.post("/join/", form | {"email": "Rostered@example.com"})
    assert "already has an account" in taken.text
    assert not User.objects.get(pk=rostered.pk).activated
    assert client.post("/join/", form).url == "/"
    with pytest.raises(ValidationError, match="without proof"):
        enrol(instructor, course, "n@example.com", Role.ASSISTANT)
    assert enrol(instructor, course, "n@example.com", Role.ASSISTANT, confirm_identity=True)
    assert joining.join(instructor, course.join_code).role == Role.INSTRUCTOR
    joining.switch_code_off(instructor, course)
    assert not any(map(joining.course_with_code, ["", "-", form["code"]]))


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


def test_api(instructor, course):
    api, base = APIClient(), f"/api/v1/courses/{course.pk}/"
    api.force_authenticate(instructor)
    assert list(api.patch(base, {"time_zone": "../x"}).json()) == ["time_zone"]
    assert api.patch(base, {"time_zone": "Europe/Kyiv"}).json()["time_zone"] == "Europe/Kyiv"
    form = {"email": "n@example.com", "full_name": "Sample", "password": "a-new-password"}
    form |= api.post(f"{base}join-code/").json()
    assert APIClient().post("/api/v1/sign-up/", form).json() == {"course": course.pk}
    (joined,) = api.get("/api/v1/enrolments/?role=student").json()["results"]
    assert joined["unconfirmed"]
    url = f"/api/v1/enrolments/{joined['id']}/"
    assert not api.patch(url, {"confirm_identity": True}).json()["unconfirmed"]
    assert api.post(f"{url}link/").json()["link"].startswith("http://testserver/password/")
    assert api.post(f"{base}mail/").status_code == 400
    assert api.patch("/api/v1/me/", {"language": "xx"}).status_code == 400
