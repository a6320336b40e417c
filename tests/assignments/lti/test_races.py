from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.db import connection

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.lti.tending import tend_all
from tests.assignments.lti.visits import FRAME, Visit
from tests.lms import INSTRUCTOR

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.slow]


def together(*calls):
    start = Barrier(len(calls), timeout=30)

    def run(call):
        try:
            start.wait()
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_simultaneous_launches_make_one_course_and_one_account(lms, platform):
    new = {"create__title": "New", "create__time_zone": "UTC"}
    teachers = [Visit(lms, who, [INSTRUCTOR], context=at).launch() for who in "ab" for at in "xy"]
    together(*(partial(each.choose, "create", **new) for each in teachers))
    assert all(each.is_in for each in teachers) and Course.objects.count() == 2

    address = {"email": "ann@example.com"}
    students = [Visit(lms, "ann", claims=address, context=at) for at in "xyxy"]
    together(*(each.launch for each in students))
    assert {each.user for each in students} == {User.objects.get(**address)}

    state, claims = students[0].begin()
    replays = together(*[partial(students[0].post, state, lms.sign(claims), FRAME)] * 4)
    assert sorted(each.status_code for each in replays) == [200, 400, 400, 400]


def test_several_workers_send_each_mark_once(lms, assignment, arrive, score, monkeypatch):
    monkeypatch.setattr("assignments.uploads.actions.announce_each", lambda: True)
    for number in range(4):
        score(arrive(f"s{number}"), 50)
    together(*[tend_all] * 4)
    assert len(lms.asked("scores")) == len(lms.scores) == 4
