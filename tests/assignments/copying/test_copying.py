from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta
from threading import Barrier
from zoneinfo import ZoneInfo

import pytest
from django.db import connection
from django.utils import timezone

from assignments.accounts.models import User
from assignments.copying.actions import copy_course
from assignments.copying.fields import LEFT_OUT, TAKEN, taken_from
from assignments.copying.planning import plan_copy
from assignments.courses.actions import edit_course, enrol
from assignments.courses.joining import rotate_code
from assignments.courses.models import Course, Role
from assignments.courses.permissions import role_in
from assignments.deadlines.actions import override_score
from assignments.deadlines.groups import set_group_deadlines
from assignments.deadlines.models import GroupDeadline, Override
from assignments.labs.models import Lab, Part
from assignments.labs.team_rules import change_team_rules
from assignments.publishing.actions import edit_assignment, publish_task
from assignments.publishing.customising import change_tests, read_tests
from assignments.publishing.lifecycle import make_move
from assignments.publishing.models import Assignment
from assignments.publishing.ordering import set_order
from assignments.resits.actions import add_resit
from assignments.submissions.models import Submission
from assignments.totals.models import Scale

KYIV = ZoneInfo("Europe/Kyiv")
DUE = datetime(2100, 3, 1, 18, tzinfo=KYIV)
SETTINGS = {
    "statements": {"uk": "Текст"},
    "published_at": DUE - timedelta(days=7),
    "due_at": DUE,
    "closes_at": DUE + timedelta(days=1),
    "late_penalty_per_day": 5,
    "late_penalty_cap": 50,
    "attempt_limit": 3,
    "counted": "last",
}


@pytest.mark.parametrize("model", [Assignment, Lab, Part, Scale])
def test_every_field_is_taken_or_named_as_left_out(model):
    fields = [each.name for each in (*model._meta.fields, *model._meta.many_to_many)]
    assert sorted(fields) == sorted([*TAKEN[model], *LEFT_OUT[model]]), "See copying/fields.py."


def test_it_takes_what_was_set_and_nothing_of_the_students(
    instructor, course, assignment, lab, parts, send, student, assistant, monkeypatch
):
    send(source="x = 1")
    for each in (assignment, lab.assignment):
        edit_assignment(instructor, each, title=f"Own {each.pk}", **SETTINGS)
    edit_assignment(instructor, assignment, points=7)
    edit_assignment(instructor, parts.newton.task, statements={"en": "Text"})
    Assignment.objects.filter(pk=lab.pk).update(link_name="lab.linked")
    Part.objects.update(instructions="Do it")
    for each in (assignment, parts.newton.task):
        change_tests(instructor, each, {"eps_factor": 10})
    change_team_rules(instructor, lab, 2, students_form_teams=True)
    set_order(instructor, course, [lab.pk, assignment.pk])
    Scale.objects.create(
        course=course, out_of=60, decimals=0, rounding="up", bands=[{"letter": "A"}]
    )
    enrol(instructor, course, student.email, group="A")
    set_group_deadlines(instructor, course, "A", days=1)
    override_score(instructor, assignment, student, score=5, comment="Seen")
    rotate_code(instructor, course)
    resit = add_resit(instructor, assignment)
    monkeypatch.setattr("assignments.publishing.vetting.vet", None)

    new = copy_course(instructor, course, " Next ", days=0).course

    def definition(of):
        return [
            *of.assignments.exclude(pk=resit.pk),
            *Lab.objects.filter(assignment__course=of),
            *Part.objects.filter(lab__assignment__course=of),
            Scale.objects.get(course=of),
        ]

    rows = definition(course)
    assert list(map(taken_from, definition(new))) == list(map(taken_from, rows))
    for model, names in TAKEN.items():
        # A field that kept its default here would pass for taken.
        alike = [each for each in rows if isinstance(each, model)]
        for name in names:
            default = model._meta.get_field(name).get_default()
            assert any(getattr(each, name) != default for each in alike), f"Set {name} above."
    old_tests, new_tests = (
        [read_tests(instructor, x) for x in of.assignments.coded().filter(resit_of=None)]
        for of in (course, new)
    )
    assert old_tests == new_tests
    assert (new.title, new.join_code, new.enrolments.get().user) == ("Next", "", instructor)
    for model in (Submission, Override, GroupDeadline):
        assert not model.objects.filter(assignment__course=new).exists()
    kinds = {each.action for each in new.events.all()}
    assert kinds == {"course.create", "course.copied", "labs.add"}


@pytest.mark.parametrize(
    "shift", [{"days": 182}, {"weeks": 26}, {"first_due_on": date(2100, 8, 30)}]
)
def test_dates_keep_their_clock_times(instructor, course, assignment, lab, shift):
    edit_course(instructor, course, time_zone="Europe/Kyiv")
    for each in (assignment, lab.assignment):
        edit_assignment(instructor, each, **SETTINGS)
    new = copy_course(instructor, course, "Next", **shift).course
    due = datetime(2100, 8, 30, 15, tzinfo=UTC)
    assert new.time_zone == "Europe/Kyiv"
    assert set(new.assignments.values_list("published_at", "due_at", "closes_at")) == {
        (due - timedelta(days=7), due, due + timedelta(days=1))
    }


def test_nothing_opens_early_or_stays_closed_by_hand(instructor, course, assignment, unvetted):
    now = timezone.now()
    edit_assignment(instructor, assignment, due_at=now + timedelta(days=9))
    make_move(instructor, assignment, "close")
    publish_task(instructor, course, "newton", published_at=None, due_at=DUE)
    publish_task(instructor, course, "dichotomy", due_at=now - timedelta(days=1))
    copied = copy_course(instructor, course, "Next", weeks=52)
    closed, draft, late = copied.course.assignments.all()
    assert (closed.state, closed.closes_at) == ("scheduled", None)
    assert (draft.state, draft.due_at, late.state) == ("draft", DUE + timedelta(weeks=52), "draft")
    assert [len(each.notes) for each in copied.plan.assignments] == [1, 0, 1]
    assert "has passed" in plan_copy(instructor, course, "Now", days=0).assignments[0].notes[-1]


def test_staff_come_if_asked_and_known(instructor, course, assistant, student, join):
    colleague, doubted = join("colleague", Role.INSTRUCTOR), join("doubted", Role.ASSISTANT)
    helper = enrol(colleague, course, "helper@example.com", Role.ASSISTANT, password="a long one 7")
    User.objects.filter(pk=doubted.pk).update(vouched_by=None, password_by_link=True)
    copied = copy_course(instructor, course, "Next", with_staff=True, days=1)
    people = (colleague, assistant, helper.user, doubted, student)
    roles = [role_in(each.held_with(None), copied.course) for each in people]
    assert roles == ["instructor", "assistant", "assistant", None, None]
    assert copied.staff_left_out == [doubted]


def test_all_or_nothing(instructor, course, assignment, lab, monkeypatch):
    monkeypatch.setattr("assignments.copying.actions.copy_lab", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        copy_course(instructor, course, "Next", days=1)
    assert Course.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_a_double_click_makes_one_copy(instructor, course, assignment):
    start = Barrier(3, timeout=30)

    def click(_):
        try:
            start.wait()
            return copy_course(instructor, course, "Next", weeks=52).course.pk
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(click, range(3)))) == 1
    copy_course(instructor, course, "Next", weeks=53)
    assert Course.objects.count() == 3


def test_the_api_previews_refuses_and_copies(api, instructor, course, assignment, join):
    client, url = api(instructor), f"/api/v1/courses/{course.pk}/copy/"
    for body, field in [
        ({}, "non_field_errors"),
        ({"days": 1, "weeks": 1}, "non_field_errors"),
        ({"days": 10**30}, "days"),
        ({"weeks": "NaN"}, "weeks"),
        ({"first_due_on": "2100-01-01"}, "first_due_on"),
        ({"days": 1, "title": " "}, "title"),
        ({"days": 1, "title": "a\x07b"}, "title"),
    ]:
        response = client.post(url, {"title": "Next"} | body)
        assert (response.status_code, list(response.json())) == (400, [field])
    edit_assignment(instructor, assignment, due_at=DUE)
    asked = {"title": "Next", "first_due_on": "2100-03-08"}
    assert client.post(url, asked | {"first_due_on": "9999-12-31"}).status_code == 400
    assert api(join("colleague", Role.INSTRUCTOR)).post(url, asked).status_code == 403
    preview = client.post(url, asked | {"preview": True}).json()
    assert (preview["days"], Course.objects.count()) == (7, 1)
    made = client.post(url, asked).json()
    assert made["assignments"] == preview["assignments"]
    assert Assignment.objects.get(course=made["id"]).due_at == DUE + timedelta(days=7)


def test_the_page_previews_and_copies(client, instructor, course, assignment):
    edit_assignment(instructor, assignment, due_at=DUE)
    client.force_login(instructor)
    url, asked = f"/courses/{course.pk}/copy/", {"title": "Next", "weeks": 1}
    assert "8 Mar 2100, 16:00" in client.post(url, asked | {"preview": ""}).text
    assert Course.objects.count() == 1
    assert client.post(url, asked).url == client.post(url, asked).url
    assert Course.objects.count() == 2
