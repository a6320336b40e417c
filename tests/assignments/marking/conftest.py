import pytest
from django.urls import reverse

from assignments.labs.team_rules import change_team_rules
from assignments.teaming.actions import create_team
from tests.assignments.labs.conftest import api, lab, parts, send, unvetted  # noqa: F401


@pytest.fixture
def url(lab, student):  # noqa: F811
    def url(part, of=student, route="api:lab-mark"):
        return reverse(route, args=[lab.pk, part.pk, of.pk])

    return url


@pytest.fixture
def team_up(instructor, lab):  # noqa: F811
    change_team_rules(instructor, lab, 2, students_form_teams=False)
    return lambda *students: create_team(instructor, lab, members=[each.pk for each in students])


@pytest.fixture
def put(api, url, assistant, student):  # noqa: F811
    def put(part, points, of=student, by=assistant, status=200, **fields):
        response = api(by).put(url(part, of), {"points": points, **fields})
        assert response.status_code == status, response.text
        return response.json()

    return put


@pytest.fixture
def waiting(api, client, instructor, course, lab):  # noqa: F811
    """Titles, students and flags, on which the lab's list, the course's and its tab must agree."""
    staff = api(instructor)
    client.force_login(instructor)

    def waiting():
        items = staff.get(f"/api/v1/labs/{lab.pk}/marks/?state=awaiting").json()["results"]
        queue = staff.get(f"/api/v1/courses/{course.pk}/awaiting/?kind=mark").json()["results"]
        assert {each["state"] for each in items} <= {"awaiting"}
        assert sorted((each["part"], each["newer_file"]) for each in queue) == sorted(
            (each["part"], each["newer_file"]) for each in items
        )
        tabs = client.get(f"/courses/{course.pk}/awaiting/").context["tabs"]
        assert [tab["count"] for tab in tabs if tab["count"] is not None] == [len(items)]
        return [(e["title"], e["student"]["full_name"][-1], e["newer_file"]) for e in items]

    return waiting
