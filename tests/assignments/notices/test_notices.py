import re

from assignments.comments.actions import start_thread
from assignments.courses.actions import enrol, unenrol
from assignments.deadlines.actions import override_score, remove_override
from assignments.notices.actions import notify
from assignments.notices.permissions import visible_notices
from assignments.publishing.actions import delete_assignment
from assignments.publishing.lifecycle import make_move
from tests.assignments.api.conftest import api  # noqa: F401


def unread_on(page):
    return re.findall(r'id="unread">(\d+)<', page.text)


def test_only_a_post_marks_them_read(client, instructor, student, assignment, submission):
    override_score(instructor, assignment, student, 36, "Copied")
    start_thread(instructor, submission, "One")
    thread = start_thread(instructor, submission, "Two").thread
    client.force_login(student)
    page = client.get("/notices/")
    assert "Sample instructor commented on “Golden section”" in page.text
    assert unread_on(page) == unread_on(client.get("/")) == ["3"]

    assert client.post(f"/notices/{student.notices.first().pk}/").url == thread.link
    seen = client.get("/notices/")
    assert unread_on(seen) == ["1"]
    start_thread(instructor, submission, "Three")
    client.post("/notices/", {"up_to": seen.context["newest_unread"]})
    assert list(student.notices.filter(read_at=None)) == [student.notices.first()]
    assert "nothing was marked" in client.post("/notices/", {"up_to": "x"}, follow=True).text
    assert unread_on(client.post("/notices/", {"up_to": 10**30}, follow=True)) == []


def test_the_api_tells_of_each_change_of_an_override(api, instructor, student, assignment):  # noqa: F811
    for _ in range(2):
        override_score(instructor, assignment, student, 36, "Copied")
    for _ in range(2):
        remove_override(instructor, assignment, student)
    client = api(student)
    removed, made = client.get("/api/v1/notices/", headers={"Accept-Language": "uk"}).json()[
        "results"
    ]
    assert (removed["kind"], made["kind"]) == ("deadlines.remove_override", "deadlines.override")
    assert "Золотий переріз" in made["message"]
    assert client.post(f"/api/v1/notices/{made['id']}/read/").json()["read_at"]
    filters = ("", "?unread=true", "?unread=false")
    assert [client.get(f"/api/v1/notices/{f}").json()["count"] for f in filters] == [2, 1, 1]
    assert client.post("/api/v1/notices/read/", {"up_to": made["id"]}).json() == {"unread": 1}
    assert client.post("/api/v1/notices/read/").json() == {"unread": 0}

    delete_assignment(instructor, assignment)
    assert not student.notices.exists()


def test_they_go_out_of_sight_with_the_right_to_see(
    instructor, assistant, student, outsider, course, assignment
):
    people = (student, assistant, outsider)
    notify([each.pk for each in people], assignment, "a.b", "On %(title)s", "/")
    notify([student.pk], course, "a.c", "In %(title)s", "/")

    def seen():
        return [[each.message for each in visible_notices(user)] for user in people]

    assert seen() == [["In Sample course", "On Golden section"], ["On Golden section"], []]
    make_move(instructor, assignment, "withdraw")
    assert seen() == [["In Sample course"], ["On Golden section"], []]
    make_move(instructor, assignment, "publish")
    enrol(instructor, course, assistant.email, "student")
    unenrol(instructor, student.enrolments.get())
    assert seen() == [[], [], []]
