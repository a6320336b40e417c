"""Own tasks, contests, and the rest of the site for somebody who came with no address."""

import zipfile
from io import BytesIO

import pytest
from django.test import Client

from assignments.bundles.actions import Attempts
from assignments.contests.actions import create_contest
from assignments.courses.models import Course
from assignments.leaderboard.finals import start_final
from assignments.lti.tending import tend_all
from assignments.own_tasks.actions import create_own_task
from assignments.own_tasks.publishing import publish_own_task
from assignments.publishing.actions import edit_assignment
from tests.assignments.contests.samples import SMALL, enter, finish_all, in_hours
from tests.assignments.lti.visits import Visit, picker, said
from tests.assignments.own_tasks.trials import end_trials
from tests.lms import INSTRUCTOR
from tests.own_solvers import fields

pytestmark = pytest.mark.slow


@pytest.fixture
def contest(instructor, course):
    return create_contest(instructor, course, due_at=in_hours(1), **SMALL).contest


def test_an_own_task_and_a_contest_are_picked_marked_and_copied(
    lms, context, instructor, course, contest, score, tend
):
    made = create_own_task(instructor, course, fields())
    end_trials()
    made.refresh_from_db()
    slugs = [publish_own_task(instructor, made).task_slug, contest.task_slug]
    items = picker(lms).choose("pick", name=slugs).picked()
    names = [each["custom"]["assignment"] for each in items]
    teacher = Visit(lms, "teacher", [INSTRUCTOR], context="term-2").launch()
    teacher.choose("copy", copy__course=course.pk, copy__title="Next", copy__weeks=0)
    for term, here, digits in (("term-1", course, 4), ("term-2", Course.objects.latest("pk"), 7)):
        own, entered = (here.assignments.get(task_slug=slug) for slug in slugs)
        for name, assignment in zip(names, (own, entered), strict=True):
            visit = Visit(lms, "ann", context=term, name=name).launch()
            assert visit.path == assignment.get_absolute_url()
            assert assignment.title in visit.read_on()
        score(visit.user, digits, own)
        enter(visit.user, entered, digits)
    tend()
    marks = [lms.gradebook(name, term)["ann"] for term in ("term-1", "term-2") for name in names]
    assert marks == [(4, 100), (40, 100), (7, 100), (70, 100)]


def test_a_final_replaces_the_provisional_mark_in_the_next_round(lms, instructor, contest, arrive):
    def arrived():
        tend_all()
        return lms.gradebook(contest.task_slug)["ann"][0]

    ann = arrive(name=contest.task_slug)
    enter(ann, contest, 9)
    enter(ann, contest, 8)
    start_final(instructor, contest)
    assert arrived() == 90
    finish_all(3)
    assert arrived() == 30
    edit_assignment(instructor, contest, closes_at=in_hours(2))
    assert arrived() == 30
    enter(ann, contest, 1)
    assert arrived() == 90


def test_people_with_no_address_are_in_the_pages_the_zip_and_the_api(
    lms, context, instructor, course, assignment, score, client
):
    people = [Visit(lms, who, claims={"name": "Sample twin"}).launch().user for who in "ab"]
    for person in people:
        score(person, 70)
    client.force_login(instructor)
    for page in ("people", "scores", "submissions", "platform/people"):
        assert said(client.get(f"/courses/{course.pk}/{page}/")).count("Sample twin") >= 2, page
    zipped = client.post(f"/courses/{course.pk}/zip/", {"attempts": Attempts.values[0]})
    packed = zipfile.ZipFile(BytesIO(zipped.getvalue()))
    assert len({name for name in packed.namelist() if name.endswith(".py")}) == 2
    browser = Visit(lms, "a").launch().browser
    secret = browser.post("/account/", {"form": "token", "name": "Laptop"}).context["secret"]
    api = Client(headers={"Authorization": f"Bearer {secret}"})
    assert api.get("/api/v1/me/").json()["id"] == people[0].pk
    assert [x["id"] for x in api.get("/api/v1/assignments/").json()["results"]] == [assignment.pk]
