import pytest
from rest_framework.test import APIClient

from assignments.courses.ordering import groups_in
from assignments.roster.actions import import_roster
from assignments.roster.reading import read_roster
from tests.assignments.roster.samples import E1, E2, SAMPLES


@pytest.fixture
def load(instructor, course):
    def load(content):
        return import_roster(instructor, course, read_roster(content)).counts

    load(SAMPLES["Moodle, two groups"].content)
    return load


def test_every_filter_finds_a_student_by_either_group(load, instructor, course, assignment, client):
    api, base = APIClient(), f"/api/v1/courses/{course.pk}"
    api.force_authenticate(instructor)
    client.force_login(instructor)
    assert groups_in(course) == ["КН-21", "Підгрупа 1"]
    for group, expected in (("КН-21", [E1, E2]), ("Підгрупа 1", [E1])):
        answers = [
            *(
                api.get(url, {"group": group})
                for url in (f"{base}/gradebook/", "/api/v1/enrolments/")
            ),
            client.get(f"/courses/{course.pk}/scores/", {"group": group}),
            client.get(f"/courses/{course.pk}/people/", {"q": group.split()[0]}),
        ]
        for answer in (each.getvalue().decode() for each in answers):
            assert [email for email in (E1, E2) if email in answer] == expected
    assert load(api.get(f"{base}/gradebook/").getvalue())["unchanged"] == 3


def test_a_group_is_matched_whole_and_by_case(load, course):
    load(f"Email,Groups\n{E1},x\n{E1},Ab\n{E1},100%".encode())
    names = ("x", "Ab", "100%", "ab", "A", "%", "", "Ab\n100%")
    assert [name for name in names if course.enrolments.in_group(name)] == ["x", "Ab", "100%"]


def test_a_new_file_keeps_the_first_group_first(load, course):
    def groups_after(cell):
        load(f'Email,Groups\n{E1},"{cell}"'.encode())
        return course.enrolments.get(user__email=E1).groups

    assert groups_after("Б, КН-21") == groups_after("") == ["КН-21", "Б"]
    assert groups_after("В") == ["В"]


def test_the_persons_page_edits_the_groups(load, instructor, course, client):
    client.force_login(instructor)
    place = course.enrolments.get(user__email=E1)
    form = {"role": "student", "group": "A", "other_groups": "B\r\n\r\nA\r\n C "}
    client.post(f"/people/{place.pk}/", form)
    place.refresh_from_db()
    assert (place.group, place.groups) == ("A", ["A", "B", "C"])
