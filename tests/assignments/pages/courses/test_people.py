import pytest
from django.core.exceptions import ValidationError

from assignments.accounts.models import User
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
