import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assignments.courses.actions import enrol
from assignments.deadlines.actions import grant_extension
from assignments.publishing.actions import edit_assignment
from assignments.teaming.actions import create_team
from assignments.teams.models import Team
from assignments.teams.reading import team_of, teammates_of

TEAMS = "/api/v1/teams/"


def test_the_api(api, instructor, course, lab, student, mate, third):
    staff, own = api(instructor), api(student)
    team = own.post(TEAMS, {"lab": lab.pk, "name": "Ours"}).json()
    url = f"{TEAMS}{team['id']}/"
    assert api(mate).get(url).status_code == 404
    joined = api(mate).post(f"{TEAMS}join/", {"code": team["code"]}).json()
    assert [each["id"] for each in joined["members"]] == [student.pk, mate.pk]
    assert staff.post(TEAMS, {"lab": lab.pk, "members": [third.pk]}).json()["name"] == "Team 2"
    assert [each.get(TEAMS).json()["count"] for each in (own, staff)] == [1, 2]
    assert own.get(f"{TEAMS}?student={third.pk}").json()["count"] == 0
    assert staff.get(f"{TEAMS}?student={third.pk}&lab={lab.pk}").json()["count"] == 1
    assert own.patch(url, {"name": "New"}).json()["name"] == "New"
    assert own.get(f"/api/v1/labs/{lab.pk}/").json()["team"]["id"] == team["id"]
    holders = staff.get(f"/api/v1/labs/{lab.pk}/students/").json()["results"]
    assert [each["team"]["name"] for each in holders] == ["New", "New", "Team 2"]
    assert own.delete(f"{url}members/{student.pk}/").status_code == 204
    assert teammates_of(lab, mate) == [mate]

    body = {"course": course.pk, "ready": "unconstrained", "team_size": 2}
    made = staff.post("/api/v1/labs/", body).json()
    assert (made["team_size"], made["students_form_teams"]) == (2, False)
    changed = staff.patch(f"/api/v1/labs/{made['id']}/", {"students_form_teams": True}).json()
    assert (changed["team_size"], changed["students_form_teams"]) == (2, True)


def test_bad_input_is_refused(api, client, instructor, outsider, lab, team):
    staff, many = api(instructor), f"/api/v1/labs/{lab.pk}/teams/"
    client.force_login(instructor)
    for bad in (10**30, -1, "NaN", "\0", outsider.pk + 50, [[]], {"a": 1}, None):
        for url, body in (
            (TEAMS, {"lab": bad}),
            (TEAMS, {"lab": lab.pk, "members": [bad]}),
            (f"{TEAMS}join/", {"code": bad}),
            (f"{TEAMS}{team.pk}/members/", {"student": bad}),
            *((many, {way: bad}) for way in ("list", "like", "random")),
        ):
            assert staff.post(url, body).status_code == 400, (url, body)
        assert staff.patch(f"/api/v1/labs/{lab.pk}/", {"team_size": bad}).status_code == 400
    fields = dict.fromkeys(("members", "student", "text", "size", "source", "team_size"), 10**30)
    for url, asked in {
        f"/labs/{lab.pk}/teams/": ("rules", "create", "list", "random", "like"),
        f"/teams/{team.pk}/": ("add", "remove"),
    }.items():
        for action in asked:
            assert "Nothing was saved" in client.post(url, fields | {"action": action}).text
    assert staff.delete(f"{TEAMS}{team.pk}/members/{10**30}/").status_code == 404
    assert staff.post(f"/api/v1/labs/{10**30}/teams/").status_code == 404
    for path in (f"/labs/{10**30}/team/", f"/labs/{10**30}/teams/", f"/teams/{10**30}/"):
        assert client.post(path).status_code == 404
    refused = staff.patch(f"/api/v1/labs/{lab.pk}/", {"title": "Other", "team_size": 1})
    lab.assignment.refresh_from_db()
    assert (refused.status_code, lab.assignment.title) == (400, "Lab 1")
    assert Team.objects.get().members == team.members


def test_the_pages(client, instructor, lab, student, mate, third):
    def post(person, url, **data):
        client.force_login(person)
        return client.post(url, data, follow=True).text

    own = f"/labs/{lab.pk}/team/"
    page = post(student, own, action="create")
    team = team_of(lab, student)
    assert team.code in page
    page = post(third, own, action="join", code="wrong")
    assert "No team has this code" in page
    assert team.code not in page
    assert "Sample student 1" not in page
    assert "Sample student 1" in post(mate, own, action="join", code=team.code)
    assert "&lt;b&gt;" in post(mate, own, action="rename", name="<b>")
    post(mate, own, action="leave")
    post(instructor, f"/labs/{lab.pk}/teams/", action="create", members=[mate.pk, third.pk])
    assert teammates_of(lab, third) == [mate, third]
    post(instructor, f"/teams/{team_of(lab, mate).pk}/", action="remove", student=mate.pk)
    post(instructor, f"/teams/{team.pk}/", action="add", student=mate.pk)
    assert teammates_of(lab, mate) == [student, mate]
    assert "The team is deleted" in post(instructor, f"/teams/{team.pk}/", action="delete")


@pytest.mark.slow
def test_queries_do_not_grow_with_the_teams(api, client, instructor, course, lab, send, grade):
    edit_assignment(instructor, lab.assignment, attempt_limit=5)
    client.force_login(instructor)
    staff = api(instructor)
    pages = [f"/labs/{lab.pk}/{tab}/" for tab in ("teams", "students", "uploads")]
    pages += [f"/courses/{course.pk}/scores/", f"/assignments/{lab.pk}/class/"]
    pages += [f"/courses/{course.pk}/overview/{panel}/" for panel in ("attention", "findings")]
    routes = [TEAMS, *(f"/api/v1/labs/{lab.pk}/{tab}/" for tab in ("students", "uploads"))]

    def count(request, *args):
        with CaptureQueriesContext(connection) as queries:
            assert request(*args).status_code == 200, args
        return len(queries)

    def counts(numbers):
        for n in numbers:
            people = [enrol(instructor, course, f"{x}{n}@example.com").user for x in "abcd"]
            create_team(instructor, lab, members=[each.pk for each in people[:2]])
            grant_extension(instructor, lab.assignment, people[1], extra_attempts=1)
            grade(send(people[0], "x = 1"), 10, 10)
        staff.get(TEAMS)
        read = [count(client.get, url) for url in pages] + [count(staff.get, u) for u in routes]
        return read, count(staff.post, f"/api/v1/labs/{lab.pk}/teams/", {"random": True})

    assert counts(range(1)) == counts(range(1, 5))
