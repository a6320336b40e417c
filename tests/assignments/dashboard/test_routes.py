import html
import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from assignments.deadlines.models import Override
from assignments.publishing.actions import publish_task
from assignments.uploads.actions import submit

PAGES = ("dashboard", "findings", "attention", "queue", "scores", "submissions")
API = ("headline", "findings", "stuck", "not-started", "queue", "grid", "submissions")
OF_ASSIGNMENT = (
    *("assignment-dashboard", "assignment-spread", "assignment-findings", "assignment-attention"),
    "api:class-distribution",
)


@pytest.fixture
def urls(course, assignment):
    names = [f"course-{name}" for name in PAGES] + [f"api:dashboard-{name}" for name in API]
    return {name: reverse(name, args=[course.pk]) for name in names} | {
        name: reverse(name, args=[assignment.pk]) for name in OF_ASSIGNMENT
    }


def test_a_larger_course_costs_no_more_queries(
    urls, staff, instructor, course, assignment, enrolled, attempt
):
    def grow(students, on):
        for number in range(students):
            enrolled("Sample idle", group=f"G{number}")
            student = enrolled("Sample stuck")
            for _ in range(3):
                attempt(student, 10, f"code-{number}", on=on)

    def queries(url):
        with CaptureQueriesContext(connection) as made:
            assert staff.get(url).status_code == 200
        return len(made)

    grow(1, assignment)
    before = {name: queries(url) for name, url in urls.items()}
    grow(4, assignment)
    grow(2, publish_task(instructor, course, "newton"))
    assert {name: queries(url) for name, url in urls.items()} == before


def test_only_staff_see_the_class(urls, staff, assistant, student, outsider):
    for user, status in ((assistant, 200), (student, 403), (outsider, 404)):
        staff.force_authenticate(user)
        staff.force_login(user)
        assert {n: staff.get(url).status_code for n, url in urls.items()} == dict.fromkeys(
            urls, status
        )


def test_the_grid_marks_and_links_its_cells(urls, staff, assignment, enrolled, attempt):
    late, overridden = enrolled("Sample late", group="A"), enrolled("<b>Sample</b>", group="B")
    assignment.due_at = timezone.now() - timedelta(hours=1)
    assignment.late_penalty_per_day = 10
    assignment.save()
    attempt(late, 80)
    Override.objects.create(assignment=assignment, student=overridden, score=99.9)

    page = staff.get(urls["course-scores"]).text
    assert re.findall(r'<td><a class="cell ([^"]+)" href="([^"]+)"[^>]*>(\d+)<', page) == [
        (
            "heat-4 overridden",
            reverse("student-standing", args=[assignment.pk, overridden.pk]),
            "99",
        ),
        ("heat-2 late", reverse("student-standing", args=[assignment.pk, late.pk]), "72"),
    ]
    assert "<b>" not in page
    assert "heat-4 overridden" not in staff.get(urls["course-scores"], {"group": "A"}).text
    [row] = staff.get(urls["api:dashboard-grid"], {"group": "A"}).json()["results"]
    assert (row["student"]["id"], row["scores"][0]["score"]) == (late.pk, 72)


def test_the_grid_pages_and_keeps_its_search(urls, staff, enrolled):
    for number in range(27):
        enrolled(f"Sample {number:02}")
    first = staff.get(urls["course-scores"], {"search": "sample"}).text
    following = html.unescape(re.search(r'id="students-next" href="([^"]+)"', first)[1])
    assert following == "?search=sample&page=2"
    second = staff.get(urls["course-scores"] + following).text
    assert re.findall(r"Sample (\d\d)", second) == ["25", "26"]


def test_a_finding_leads_to_its_submissions(urls, staff, enrolled, attempt):
    having = attempt(enrolled("Sample 1"), 10, "slow")
    attempt(enrolled("Sample 2"), 100)
    panel = staff.get(urls["course-findings"]).text
    assert "About &lt;slow&gt;." in panel
    link = html.unescape(re.search(r'href="([^"]+finding=[^"]+)"', panel)[1])
    assert [each.pk for each in staff.get(link).context["submissions"]] == [having.pk]


def test_page_and_api_filter_submissions_alike(urls, staff, instructor, course, enrolled, attempt):
    one, two = enrolled("Приклад"), enrolled("Sample")
    done = attempt(one, 10, "slow")
    waiting = submit(two, publish_task(instructor, course, "newton"), "a.py", b"pass\n")
    for query, expected in (
        ({}, [waiting, done]),
        ({"state": "waiting"}, [waiting]),
        ({"assignment": done.assignment_id}, [done]),
        ({"author": two.pk}, [waiting]),
        ({"search": "приклад"}, [done]),
        ({"finding": "slow"}, [done]),
        ({"finding": "slo"}, []),
    ):
        assert staff.get(urls["course-submissions"], query).context["submissions"] == expected
        listed = staff.get(urls["api:dashboard-submissions"], query).json()["results"]
        assert [each["id"] for each in listed] == [each.pk for each in expected]


@pytest.mark.parametrize(
    ("route", "query", "cause"),
    [
        ("course-submissions", {"author": "x"}, "Author: Enter a whole number"),
        ("course-submissions", {"state": "x"}, "State: Select a valid choice"),
        ("course-scores", {"group": "x"}, "Group: Select a valid choice"),
        ("course-scores", {"search": "\0"}, "Null characters"),
        ("api:dashboard-grid", {"search": "\0"}, "Null characters"),
    ],
)
def test_a_bad_filter_names_its_fault(urls, staff, route, query, cause):
    response = staff.get(urls[route], query)
    assert (response.status_code, cause in response.text) == (400, True)


@pytest.mark.parametrize(
    "query", [{"latest": "on"}, {"finding": "slow", "latest": "on"}, {"search": "sample"}]
)
def test_an_uncounted_list_has_the_same_pages(
    urls, staff, instructor, course, assignment, enrolled, attempt, monkeypatch, query
):
    newton, people = publish_task(instructor, course, "newton"), [enrolled("Sample") for _ in "abc"]
    for at in range(14):
        codes = ["slow"] if at % 5 else []
        attempt(people[at % 3], 10, *codes, on=newton if at % 2 else assignment)
    submit(people[0], newton, "waiting.py", b"pass\n")
    monkeypatch.setattr("assignments.pages.dashboard.submissions.SUBMISSIONS_PER_PAGE", 2)

    def pages():
        numbers = ("x", 2, 3, 0, 99)
        return [staff.get(urls["course-submissions"], query | {"page": n}) for n in numbers]

    counted = pages()
    monkeypatch.setattr("assignments.dashboard.submissions.REACHES", (3, 8))
    monkeypatch.setattr("assignments.dashboard.submissions.SHORT", 0)
    monkeypatch.setattr("assignments.long_lists.SHORT", 0)
    quick = pages()
    assert [x.context["submissions"] for x in quick] == [x.context["submissions"] for x in counted]
    assert "1–2 of more than" in quick[0].text
    assert "more than" not in counted[0].text + quick[-1].text


def test_a_large_class_gets_its_panels_apart(urls, staff, student, monkeypatch):
    monkeypatch.setattr("assignments.pages.dashboard.assignment.SMALL_CLASS", 0)
    page = urls["assignment-dashboard"]
    frame = staff.get(page).text
    panels = re.findall(r'hx-get="([^"]+/class/[^"]+)"', frame)
    assert panels == [urls[f"assignment-{name}"] for name in ("spread", "findings", "attention")]
    whole = staff.get(page + re.search(r'<noscript>.*href="([^"]+)"', frame)[1]).text
    assert all(staff.get(panel).text in whole for panel in panels)
    staff.force_login(student)
    assert staff.get(page).status_code == 403


def test_an_author_beyond_any_id_matches_nothing(urls, staff, submission):
    assert staff.get(urls["course-submissions"], {"author": 10**30}).context["submissions"] == []


def test_the_queue_shows_waiting_work_and_missing_workers(urls, staff, submission):
    assert "No worker is online" in staff.get(urls["course-queue"]).text
    queue = staff.get(urls["api:dashboard-queue"]).json()
    assert (queue["waiting"], queue["running"], queue["workers"]) == (1, 0, [])
    assert queue["oldest_wait_seconds"] >= 0
