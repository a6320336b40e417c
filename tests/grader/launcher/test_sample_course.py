from collections import Counter

import pytest
from django.contrib.auth import authenticate
from django.db.models import F
from django.utils import timezone

from assignments.accounts.models import User
from assignments.comments.awaiting import count_awaiting
from assignments.courses.models import Course, Enrolment
from assignments.grading.models import GradingRun
from assignments.labs.models import Answer
from assignments.sample.course import ensure_sample_course
from assignments.submissions.models import Submission
from assignments.totals.bands import ECTS
from assignments.totals.models import Scale
from reference.catalogue import lecture_tasks

pytestmark = pytest.mark.django_db


def test_every_login_works_and_every_task_is_published_once():
    logins = ensure_sample_course("secret")
    assert ensure_sample_course("secret") == logins
    course = Course.objects.get()
    *tasks, lab = course.assignments.marked()
    assert [row.task_slug for row in tasks] == [t.slug for t in lecture_tasks()]
    assert (lab.is_lab, course.scale.bands) == (True, ECTS)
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
    Scale.objects.update(bands=[])
    logins = ensure_sample_course("secret")
    assert Scale.objects.get().bands == []
    assert [login.email for login in logins if login.password is None] == [user.email]
    assert authenticate(username=user.email, password="my own password")
    assert Enrolment.objects.count() == 25


def test_classwork_is_added_once_and_left_for_workers_to_grade():
    ensure_sample_course("secret", classwork=False)
    assert (Submission.objects.count(), User.objects.count()) == (0, 5)
    ensure_sample_course("secret")
    added = Submission.objects.count()
    ensure_sample_course("secret")
    assert added == Submission.objects.count() == 148
    assert list(Answer.objects.values_list("share", flat=True)) == [1] * 4
    # A question, a report and two defences.
    assert count_awaiting(Course.objects.get()) == 4
    assert set(GradingRun.objects.values_list("state", "background")) == {("waiting", True)}
    students = Enrolment.objects.filter(role="student")
    assert list(Counter(students.values_list("group", flat=True)).values()) == [12, 12]
    assert students.filter(user__submissions=None).count() == 24 - 18
    assert Submission.objects.filter(submitted_at__gt=F("assignment__due_at")).exists()
    assert not Submission.objects.filter(submitted_at__gt=timezone.now()).exists()
    assert {each.state for each in Course.objects.get().assignments.all()} == {"open"}
