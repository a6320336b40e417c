from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assignments.deadlines.actions import grant_extension
from assignments.deadlines.groups import set_group_deadlines
from assignments.deadlines.many_extensions import extend_many
from assignments.deadlines.models import Extension
from assignments.publishing.models import Assignment
from assignments.scores.reading import standing_of

at = datetime.fromisoformat
DAY, JSON = timedelta(days=1), "application/json"
DUE = at("2025-03-29T18:00+02")


@pytest.fixture
def lab(rules, course):
    rules(due_at=DUE, attempt_limit=3)
    return Assignment.objects.create(course=course, title="Lab", task_slug="", due_at=DUE + 9 * DAY)


def test_days_count_from_each_one_s_deadline_and_only_once(
    lab, in_group, instructor, course, assignment, student, other_student
):
    set_group_deadlines(instructor, course, "A", [assignment.pk], days=3)
    asked = {"assignments": [assignment.pk, lab.pk], "students": [student.pk, other_student.pk]}
    assert [each.changed for each in extend_many(instructor, course, days=2, **asked)] == [True] * 4
    assert not any(each.changed for each in extend_many(instructor, course, days=2, **asked))
    assert standing_of(assignment, student).due_at == at("2025-04-03T18:00+03")
    assert standing_of(assignment, other_student).due_at == at("2025-03-31T18:00+03")
    assert standing_of(lab, student).due_at == DUE + 11 * DAY
    assert course.events.filter(action="deadlines.extend_many").count() == 2


def test_nobody_ends_with_less_and_that_is_said(
    lab, client, sign_in, instructor, course, assignment, student, other_student
):
    course.enrolments.update(group="A")
    grant_extension(instructor, assignment, student, DUE + 9 * DAY, 1)
    grant_extension(instructor, assignment, other_student, extra_attempts=5)
    sign_in(instructor)
    form = {"assignments": [assignment.pk], "group": "A", "due_at": "2025-04-01T12:00"}
    page = client.post(reverse("course-extensions", args=[course.pk]), form, follow=True).text
    assert "keep it: Sample student 1 (Golden section). In all: 1." in page
    api = reverse("api:course-extensions", args=[course.pk])
    rows = client.post(api, form | {"extra_attempts": 2}, JSON).json()["results"]
    assert [(at(r["due_at"]), r["extra_attempts"], r["changed"], r["kept"]) for r in rows] == [
        (DUE + 9 * DAY, 2, True, True),
        (at("2025-04-01T12:00+03"), 5, False, True),
    ]
    assert [standing_of(assignment, s).attempt_limit for s in (student, other_student)] == [5, 8]


def test_all_or_nothing(lab, client, sign_in, instructor, course, assignment, student):
    sign_in(instructor)
    good = {"assignments": [assignment.pk, lab.pk], "students": [student.pk], "days": 1}
    for change, field, words in [
        ({"extra_attempts": 1}, "extra_attempts", "“Lab”: This assignment has no attempt limit"),
        ({"extra_attempts": -1}, "extra_attempts", "from 0 to"),
        ({"days": None, "due_at": "2025-04-01T12:00"}, "due_at", "“Lab”: Choose a time after"),
        ({"days": None, "due_at": "9999-04-01T12:00"}, "due_at", "too far"),
        ({"days": 10**30}, "days", "from 1 to"),
        ({"days": None}, "non_field_errors", "Give a later deadline"),
        ({"due_at": "2026-01-01T00:00"}, "non_field_errors", "either"),
        ({"students": [student.pk, instructor.pk]}, "students", f"no student {instructor.pk}"),
        ({"students": []}, "non_field_errors", "students or a group"),
        ({"students": [], "group": "Z"}, "group", "no such group"),
    ]:
        response = client.post(f"/api/v1/courses/{course.pk}/extensions/", good | change, JSON)
        assert response.status_code == 400 and words in response.json()[field][0], change
    assert not Extension.objects.exists()


def test_queries_do_not_grow_with_the_group(lab, in_group, instructor, course, join):
    def queries(days):
        with CaptureQueriesContext(connection) as captured:
            extend_many(instructor, course, [lab.pk], group="A", days=days)
        return len(captured)

    few = queries(1)
    for name in "BCD":
        join(name).enrolments.update(group="A")
    assert queries(2) == few
