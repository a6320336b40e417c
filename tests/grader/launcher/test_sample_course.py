import pytest
from django.contrib.auth import authenticate

from assignments.models import Course, Enrolment, User
from assignments.sample.course import ensure_sample_course
from reference.catalogue import all_tasks

pytestmark = pytest.mark.django_db


def test_every_login_works_and_every_task_is_published_once():
    logins = ensure_sample_course("secret")
    assert ensure_sample_course("secret") == logins
    course = Course.objects.get()
    assert [row.task_slug for row in course.assignments.all()] == [t.slug for t in all_tasks()]
    assert len({login.password for login in logins}) == 5
    for login in logins:
        user = authenticate(username=login.email, password=login.password)
        assert course.enrolments.get(user=user).role == login.role


def test_another_installation_has_other_passwords():
    ensure_sample_course("secret")
    assert {login.password for login in ensure_sample_course("another")} == {None}


def test_what_people_changed_is_kept():
    ensure_sample_course("secret")
    user = User.objects.get(email="instructor@example.com")
    user.set_password("my own password")
    user.save()
    Enrolment.objects.get(user__email="student3@example.com").delete()
    logins = ensure_sample_course("secret")
    assert [login.email for login in logins if login.password is None] == [user.email]
    assert authenticate(username=user.email, password="my own password")
    assert Enrolment.objects.count() == 4
