from datetime import datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from assignments.courses.actions import enrol
from assignments.dashboard.distribution import distribution_of
from assignments.deadlines.actions import grant_extension
from assignments.deadlines.groups import set_group_deadlines
from assignments.deadlines.models import GroupDeadline
from assignments.deadlines.personal import terms_for
from assignments.publishing.lifecycle import make_move
from assignments.publishing.models import Assignment
from assignments.scores.reading import course_scores, standing_of
from assignments.uploads.actions import submit

at = datetime.fromisoformat
DAY, JSON = timedelta(days=1), "application/json"
# The clocks go forward on the 30th.
DUE, CLOSES = at("2025-03-29T18:00+02"), at("2025-03-31T18:00+03")


@pytest.fixture
def give(instructor, course, assignment, in_group):
    return lambda **dates: set_group_deadlines(instructor, course, "A", [assignment.pk], **dates)


@pytest.mark.parametrize(
    ("given", "due", "closes"),
    [
        ({"days": 2}, "2025-03-31T18:00+03", "2025-04-02T18:00+03"),
        ({"days": -2}, "2025-03-27T18:00+02", "2025-03-29T18:00+02"),
        ({"due_at": at("2025-04-10T09:00+03")}, "2025-04-10T09:00+03", "2025-04-12T09:00+03"),
        ({"closes_at": at("2025-03-29T20:00+02")}, "2025-03-29T18:00+02", "2025-03-29T20:00+02"),
    ],
)
def test_a_group_s_dates(rules, give, assignment, student, other_student, given, due, closes):
    rules(due_at=DUE, closes_at=CLOSES)
    give(**given)
    own, others = (standing_of(assignment, each) for each in (student, other_student))
    assert (own.due_at, own.closes_at, own.extended) == (at(due), at(closes), False)
    assert (others.due_at, others.closes_at, others.group_deadline) == (DUE, CLOSES, False)


def test_of_several_groups_the_first_with_dates_decides(
    rules, instructor, course, assignment, student
):
    rules(due_at=DUE)
    enrol(instructor, course, student.email, groups=["A", "B", "C"])
    for group, days in (("C", -3), ("B", -1)):
        set_group_deadlines(instructor, course, group, [assignment.pk], days=days)
        assert standing_of(assignment, student).due_at == DUE + days * DAY


def test_all_agree_on_lateness(rules, give, attempt, everywhere, instructor, assignment):
    rules(due_at=DUE)
    attempt(80, DUE + DAY / 2)
    for days, score, late in [(-1, 64, 2), (2, 80, 0), (0, 72, 1)]:
        give(days=days)
        everywhere(score, late)
        assert distribution_of(instructor, assignment).mean == score


def test_an_earlier_group_is_closed_first_and_an_extension_only_helps(
    rules, give, client, sign_in, instructor, assignment, student, other_student
):
    now = timezone.now()
    rules(due_at=now + DAY, closes_at=now + 2 * DAY)
    sign_in(student)
    give(due_at=now - DAY / 2)
    assert "now loses 10%" in client.get(reverse("assignment", args=[assignment.pk])).text
    give(days=-3)
    submit(other_student, assignment, "a.py", b"1")
    with pytest.raises(ValidationError, match="closed on"):
        submit(student, assignment, "a.py", b"1")
    [listed] = client.get("/api/v1/assignments/").json()["results"]
    assert listed == client.get(f"/api/v1/assignments/{assignment.pk}/").json()
    assert at(listed["due_at"]) == standing_of(assignment, student).due_at
    assert listed["state"] == "closed"

    grant_extension(instructor, assignment, student, now + DAY / 2)
    submit(student, assignment, "a.py", b"1")
    [row] = give(days=5)
    assert standing_of(assignment, student).due_at == row.dates.due_at
    with pytest.raises(ValidationError, match="after the group's deadline"):
        grant_extension(instructor, assignment, student, now + 2 * DAY)


def test_a_later_group_outlasts_the_class_unless_it_is_closed_early(
    rules, give, instructor, assignment, student
):
    now = timezone.now()
    rules(due_at=now - DAY, closes_at=now - DAY)
    give(days=2)
    submit(student, assignment, "a.py", b"1")
    rules(due_at=now + DAY, closes_at=None)
    make_move(instructor, assignment, "close")
    with pytest.raises(ValidationError, match="closed on"):
        submit(student, assignment, "a.py", b"1")


def test_days_cover_labs_and_follow_the_class(rules, instructor, course, student, in_group):
    rules(due_at=DUE)
    lab = Assignment.objects.create(course=course, title="Lab", task_slug="", due_at=CLOSES)
    part = Assignment.objects.create(course=course, task_slug="newton", part_of=lab, due_at=CLOSES)
    Assignment.objects.create(course=course, title="No deadline", task_slug="dichotomy")
    rows = set_group_deadlines(instructor, course, "A", days=2)
    assert len(rows) == 2
    assert terms_for(lab, student).due_at == terms_for(part, student).due_at == CLOSES + 2 * DAY
    lab.due_at += DAY
    assert terms_for(lab, student).due_at == CLOSES + 3 * DAY


def test_queries_do_not_grow_with_the_class(rules, give, instructor, course, join):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            course_scores(instructor, course)
        return len(captured)

    rules(due_at=DUE)
    give(days=1)
    few = queries()
    for name in "BCD":
        join(name).enrolments.update(group=name)
        set_group_deadlines(instructor, course, name, days=2)
    assert queries() == few


def test_page_and_api(rules, in_group, client, sign_in, instructor, course, assignment):
    rules(due_at=DUE)
    sign_in(instructor)
    page, api = (
        reverse(route, args=[course.pk])
        for route in ("course-group-deadlines", "api:group-deadline-list")
    )
    form = {"group": "A", "assignments": [assignment.pk], "due_at": "2025-04-01T10:00"}
    assert "1 Apr 2025, 10:00 EEST" in client.post(page, form, follow=True).text
    [row] = client.get(api, {"group": "A"}).json()["results"]
    assert at(row["due_at"]) == at("2025-04-01T10:00+03")
    for _twice in range(2):
        [row] = client.post(api, {"group": "A", "days": -1}, JSON).json()["results"]
    assert at(row["due_at"]) == DUE - DAY
    assert client.delete(reverse("api:group-deadline", args=[row["id"]])).status_code == 204
    assert not GroupDeadline.objects.exists()
    assert course.events.filter(action__startswith="schedule.").count() == 3


def test_bad_input_is_named_and_saves_nothing(
    rules, in_group, client, sign_in, instructor, outsider, course, assignment
):
    rules(due_at=DUE)
    sign_in(instructor)
    undated = Assignment.objects.create(course=course, title="Lab", task_slug="")
    foreign = Assignment.objects.create(course=outsider.enrolments.get().course, task_slug="")
    good = {"group": "A", "assignments": [assignment.pk], "days": 1}
    for change, field in [
        ({"group": "B"}, "group"),
        ({"group": "\0"}, "group"),
        ({"days": 10**30}, "days"),
        ({"days": None}, "non_field_errors"),
        ({"due_at": "2025-04-01T10:00"}, "non_field_errors"),
        ({"days": None, "due_at": "9999-01-01T00:00"}, "due_at"),
        ({"days": None, "closes_at": "2025-01-01T00:00"}, "closes_at"),
        ({"assignments": []}, "assignments"),
        ({"assignments": [10**30]}, "assignments"),
        ({"assignments": [foreign.pk]}, "assignments"),
        ({"assignments": [assignment.pk, undated.pk]}, "days"),
    ]:
        response = client.post(f"/api/v1/courses/{course.pk}/group-deadlines/", good | change, JSON)
        assert (response.status_code, list(response.json())) == (400, [field]), change
    assert not GroupDeadline.objects.exists()
