import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from assignments.courses.actions import create_course, enrol
from assignments.publishing.actions import publish_task
from assignments.totals.actions import set_scale
from assignments.totals.bands import ECTS
from assignments.totals.models import Scale

FORM = {"out_of": "60", "decimals": "0", "rounding": "nearest"}


def words(response):
    return " ".join(strip_tags(response.text).split())


def patch(client, url, body):
    return client.patch(url, json.dumps(body), content_type="application/json")


def band(letter, least):
    return {"letter": letter, "min_percent": least}


def test_the_scale_is_set_once_and_recorded(visit, instructor, student, course):
    url = reverse("api:course-scale", args=[course.pk])
    default = {"out_of": None, "decimals": 2, "rounding": "nearest", "bands": []}
    assert visit(student).get(url).json() == default
    for _ in range(2):
        answer = patch(visit(instructor), url, {"out_of": 60, "decimals": 0, "preset": "ects"})
        assert answer.json() == default | {"out_of": 60, "decimals": 0, "bands": ECTS}
    assert [each.message for each in course.events.filter(action__startswith="gradebook")] == [
        "Set the letters and the per cent at which they start: "
        "A 90; B 82; C 74; D 64; E 60; FX 35; F 0.",
        "Set the total's rounding: “To the nearest, a half upwards”. Decimals: 0.",
        "Set the course total to be out of 60.",
    ]
    own = [band("fail", 0), band("pass", 50.5)]
    assert patch(visit(instructor), url, {"bands": own}).json()["bands"] == own[::-1]
    assert patch(visit(instructor), url, default).json() == default


def test_a_bad_scale_names_its_field(visit, instructor, course):
    bad = {
        "out_of": [0, -1, "nan", "inf", 10**400, 1.234, True, [], "a\0"],
        "decimals": [3, -1, None, 0.5],
        "rounding": ["half", None, {}],
        "preset": ["us", None],
        "bands": [
            *("A 90", None, [None], [{}], [[]], {"A": 90}),
            *([band(letter, 0)] for letter in ("", " ", "a\0", "\ud800", "\x01", "x" * 21, None)),
            *([band("F", 0), band("A", n)] for n in ("nan", 101, -1, 0, 1.001, True, None)),
            [band("A", 90)],
            [band("A", 90), band("a", 0)],
            [band(f"L{n}", n) for n in range(31)],
        ],
    }
    client, url = visit(instructor), reverse("api:course-scale", args=[course.pk])
    for field, values in bad.items():
        for value in values:
            answer = patch(client, url, {field: value})
            assert (answer.status_code, list(answer.json())) == (400, [field]), value
    assert "preset" in patch(client, url, {"preset": "ects", "bands": []}).json()
    assert not Scale.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_two_first_saves_keep_both_changes(instructor, course):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite has one writer at a time")

    def save(change):
        try:
            set_scale(instructor, course, **change)
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(save, [{"out_of": 60}, {"decimals": 0}, {"bands": ECTS}]))
    assert Scale.objects.get().settings == (60, 0, "nearest", ECTS)


def test_the_page_takes_letters_as_lines(visit, instructor, course):
    client, url = visit(instructor), reverse("course-scale", args=[course.pk])
    assert client.post(url, FORM | {"ects": "", "bands": "?"}).status_code == 302
    assert Scale.objects.get().settings == (60, 0, "nearest", ECTS)
    client.post(url, FORM | {"bands": "не <b>зараховано 0\r\n\r\n5  59,5%"})
    assert Scale.objects.get().bands == [band("5", 59.5), band("не <b>зараховано", 0)]
    assert "5 59.5\nне &lt;b&gt;зараховано 0" in client.get(url).text
    assert "Line 2 needs a letter" in client.post(url, FORM | {"bands": "F 0\nA"}).text
    assert "must start at 0" in client.post(url, FORM | {"bands": "A 90"}).text


def test_points_are_published_edited_and_recorded(visit, instructor, course):
    client = visit(instructor)
    new = {"course": course.pk, "task": "newton", "points": 7.5}
    made = client.post("/api/v1/assignments/", new, format="json").json()
    url = f"/api/v1/assignments/{made['id']}/"
    assert patch(client, url, {"points": 0}).json()["points"] == 0
    event = course.events.first()
    assert event.message == "Changed the points of “Newton's method” from 7.5 to 0."
    for bad in (-1, 10_001, "nan", "inf", 0.001, None, True, "ten", 10**400):
        assert list(patch(client, url, {"points": bad}).json()) == ["points"], bad
    form = {"late_penalty_per_day": 0, "late_penalty_cap": 100, "counted": "best"}
    for points in ("12", ""):
        client.post(reverse("assignment-edit", args=[made["id"]]), form | {"points": points})
        assert client.get(url).json()["points"] == 12


def test_a_resit_and_a_labs_task_have_no_points_of_their_own(visit, instructor, work):
    client = visit(instructor)
    resit = work(100, task_slug="newton", resit_of=work(10, task_slug="newton"))
    part = work(10, task_slug="newton", part_of=work(20))
    for each, cause in ((resit, "first sitting"), (part, "sum of its parts")):
        url = f"/api/v1/assignments/{each.pk}/"
        assert patch(client, url, {"points": 10}).json()["points"] == 10
        assert cause in patch(client, url, {"points": 11}).json()["points"][0]


def test_the_points_form_changes_only_what_was_edited(visit, instructor, course, work):
    one, two, lab = work(1, task_slug="newton"), work(2, task_slug="dichotomy"), work(3)
    client, url = visit(instructor), reverse("course-scale", args=[course.pk])

    def post(first, second, second_was):
        form = {one.pk: first, two.pk: second, f"initial-{two.pk}": second_was, lab.pk: 9}
        client.post(url, {str(name): value for name, value in form.items()} | {"form": "points"})
        return [each.points for each in course.assignments.all()]

    assert post(5, 0.001, second_was=2) == [1, 2, 3]
    assert post(5, 100, second_was=100) == [5, 2, 3]


def test_everyone_reads_the_same_total(visit, instructor, student, course, work):
    set_scale(instructor, course, out_of=60, decimals=0, bands=ECTS)
    work(10, 95)
    ahead = work(30, days=7)
    total = {
        "whole": {"value": 14, "out_of": 60, "letter": "F"},
        "so_far": {"value": 57, "out_of": 60, "letter": "A"},
        "all_due": False,
        "provisional": False,
    }
    staff, own = visit(instructor), visit(student)
    for route in ("api:course-scores", "api:dashboard-grid"):
        assert staff.get(reverse(route, args=[course.pk])).json()["results"][0]["total"] == total
    [mine] = own.get(reverse("api:own-totals")).json()["results"]
    assert [line["earned"] for line in mine.pop("lines")] == [9.5, 0]
    assert mine == total | {"course": course.pk}
    assert "57 A 14 F" in words(staff.get(reverse("course-scores", args=[course.pk])))
    assert "Course total" not in staff.get("/").text

    for url in ("/", reverse("course-total", args=[course.pk])):
        assert re.search("14 / 60 Earned.* 57 / 60 A ", words(own.get(url)))
    ahead.closes_at = ahead.published_at
    ahead.save()
    assert "14 / 60 F How" in words(own.get("/"))


def test_more_courses_cost_the_home_page_no_more_queries(visit, instructor, student, work):
    def queries():
        with CaptureQueriesContext(connection) as made:
            page = client.get("/")
        return len(made), page.text.count("Course total")

    client = visit(student)
    work(10, 50)
    before, _ = queries()
    other = create_course(instructor, "Another")
    enrol(instructor, other, student.email)
    publish_task(instructor, other, "newton")
    assert queries() == (before, 2)
