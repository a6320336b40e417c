from datetime import datetime

import pytest
from django.urls import reverse

from assignments.courses.models import AuditEvent
from assignments.deadlines.actions import override_score
from assignments.grading import runs
from assignments.grading.models import GradingRun
from assignments.scores.reading import standing_of

at = datetime.fromisoformat
JSON = "application/json"


@pytest.fixture
def url(rules, sign_in, instructor, assignment, student):
    rules(due_at=at("2025-05-01T12:00Z"), attempt_limit=3)
    sign_in(instructor)
    return lambda route: reverse(route, args=[assignment.pk, student.pk])


def audited():
    events = AuditEvent.objects.filter(action__startswith="deadlines.").order_by("id")
    return [event.action.removeprefix("deadlines.") for event in events]


def test_the_page_grants_and_takes_back(url, client, assignment, student):
    page = url("student-standing")
    client.post(page, {"action": "extend", "due_at": "2025-05-03T18:00"})
    client.post(page, {"action": "override", "score": "0", "comment": "Copied"})
    standing = standing_of(assignment, student)
    assert (standing.due_at, standing.score) == (at("2025-05-03T15:00Z"), 0)
    assert 'value="2025-05-03T18:00"' in client.get(page).text
    assert (
        "Choose a time after"
        in client.post(page, {"action": "extend", "due_at": "2025-01-01"}).text
    )
    client.post(page, {"action": "withdraw-extension"})
    client.post(page, {"action": "remove-override"})
    standing = standing_of(assignment, student)
    assert (standing.due_at, standing.score) == (assignment.due_at, None)
    assert audited() == ["extend", "override", "withdraw_extension", "remove_override"]


def test_the_api_grants_and_takes_back(url, client):
    extension, override = url("api:student-extension"), url("api:student-override")
    client.put(extension, {"due_at": "2025-05-03T18:00", "extra_attempts": 2}, JSON)
    client.put(override, {"score": 91, "comment": "Defended orally"}, JSON)
    standing = client.get(url("api:student-standing")).json()
    assert (standing["score"], standing["attempt_limit"]) == (91, 5)
    assert at(client.get(extension).json()["due_at"]) == at("2025-05-03T15:00Z")
    assert [client.delete(each).status_code for each in (extension, override)] == [204, 204]
    assert audited() == ["extend", "override", "withdraw_extension", "remove_override"]


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("extension", {}, "non_field_errors"),
        ("extension", {"extra_attempts": -1}, "extra_attempts"),
        ("extension", {"due_at": "9999-12-30T00:00Z"}, "due_at"),
        ("override", {"score": "nan", "comment": "Why"}, "score"),
        ("override", {"score": 101, "comment": "Why"}, "score"),
        ("override", {"score": 50, "comment": " "}, "comment"),
    ],
)
def test_bad_input_is_named(url, client, route, body, field):
    response = client.put(url(f"api:student-{route}"), body, JSON)
    assert (response.status_code, list(response.json())) == (400, [field])


def test_only_instructors_make_exceptions(url, client, sign_in, student, assistant, outsider):
    body = {"action": "override", "score": 100, "comment": "Why"}
    for user, status in [(student, 403), (assistant, 403), (outsider, 404)]:
        sign_in(user)
        assert client.post(url("student-standing"), body).status_code == status
        assert client.put(url("api:student-override"), body, JSON).status_code == status
    assert audited() == []


def test_an_override_outlasts_a_regrade(
    attempt, make_report, client, sign_in, instructor, assignment, student
):
    submission = attempt(40)
    override_score(instructor, assignment, student, 75, "Defended <b>orally</b>")
    again = GradingRun.objects.create(submission=submission, seed=1)
    runs.finish(runs.claim(again.pk), make_report(90))
    standing = standing_of(assignment, student)
    assert (standing.score, standing.raw_score) == (75, 90)
    sign_in(student)
    assert (
        "Defended &lt;b&gt;orally" in client.get(reverse("assignment", args=[assignment.pk])).text
    )
