"""The weekly plan's preview, order and weeks off, through the API and the page."""

from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assignments.gradebook.export import export_gradebook
from assignments.publishing.actions import publish_task
from assignments.publishing.models import Assignment
from assignments.publishing.weekly import publish_weekly
from assignments.resits.actions import add_resit
from assignments.scores.reading import course_scores
from tests.assignments.access.routes import Caller

OURS = ["newton", "golden-section", "dichotomy"]
PLAN = {"first_due_at": "2100-03-17T18:00", "per_week": 1, "tasks": OURS}
POLICY = {"late_penalty_per_day": 0, "late_penalty_cap": 100, "counted": "best"}


@pytest.fixture
def staff(instructor):
    return Caller(instructor)


@pytest.fixture
def weekly(staff, kyiv):
    body = PLAN | {"course": kyiv.pk}
    return lambda **more: staff.send("post", "/api/v1/assignments/weekly/", body | more)


def slugs(course):
    return [each.task_slug for each in course.assignments.marked()]


def test_a_preview_writes_nothing_and_tells_the_truth(weekly, assignment):
    def told(answer):
        return [
            (week["due_at"], [(e["assignment"]["task"], e["fate"]) for e in week["tasks"]])
            for week in answer["weeks"]
        ]

    options = {"keep_order": True, "move_existing": True, "weeks_off": ["2100-03-28", "2100-04-05"]}
    with CaptureQueriesContext(connection) as queries:
        preview = weekly(preview=True, **options).json()
    assert not [q for q in queries if "SELECT" not in q["sql"] and "apitoken" not in q["sql"]]
    assert told(preview) == [
        ("2100-03-17T16:00:00Z", [("newton", "added")]),
        (None, []),
        ("2100-03-31T15:00:00Z", [("golden-section", "moved")]),
        (None, []),
        ("2100-04-14T15:00:00Z", [("dichotomy", "added")]),
    ]
    saved = weekly(**options).json()
    assert (told(saved), preview["saved"], saved["saved"]) == (told(preview), False, True)
    assert [each.due_at.day for each in assignment.course.assignments.all()] == [17, 31, 14]


def test_a_preview_has_the_same_refusals(weekly):
    for bad, field in [
        ({"tasks": ["newton", "newton"], "keep_order": True}, "tasks"),
        ({"weeks_off": ["0001-01-01"]}, "weeks_off"),
        ({"late_penalty_cap": 101}, "late_penalty_cap"),
        ({"first_due_at": "2200-12-30T00:00"}, "due_at"),
    ]:
        preview, real = (weekly(preview=each, **bad) for each in (True, False))
        assert (preview.status_code, list(preview.json())) == (400, [field])
        assert preview.json() == real.json()


def test_the_order_is_the_catalogue_s_until_it_is_asked_for(weekly, staff, instructor, course):
    weekly()
    assert slugs(course) == OURS[::-1]
    lab = Assignment.objects.create(course=course, title="Lab", task_slug="")
    weekly(keep_order=True)
    publish_task(instructor, course, "fibonacci")
    assert slugs(course) == [*OURS, "", "fibonacci"]
    newton = course.assignments.get(task_slug="newton")
    order = reverse("api:course-order", args=[course.pk])
    ids = staff.send("put", order, {"assignments": [lab.pk, newton.pk]}).json()["assignments"]
    assert slugs(course) == ["", *OURS[1:], "newton", "fibonacci"]
    assert [each.pk for each in course_scores(instructor, course).assignments] == ids
    header = b"".join(export_gradebook(instructor, course, "moodle").chunks).decode()
    assert header.index("Lab") < header.index("Golden") < header.index("Newton")
    assert staff.send("put", order, {"assignments": [lab.pk, lab.pk]}).status_code == 400
    staff.send("post", reverse("course-order", args=[course.pk]), {f"place-{newton.pk}": 5})
    assert slugs(course)[:2] == ["newton", ""]


def test_resits_and_labs_tasks_are_not_the_task(instructor, course, assignment):
    resit = add_resit(instructor, assignment)
    lab = Assignment.objects.create(course=course, title="Lab", task_slug="")
    Assignment.objects.create(course=course, task_slug="newton", part_of=lab)
    first = datetime(2100, 1, 1, tzinfo=UTC)
    outcome = publish_weekly(instructor, course, first, tasks=OURS[:2], move_existing=True)
    assert (outcome.moved, [each.task_slug for each in outcome.added]) == ([assignment], ["newton"])
    resit.refresh_from_db()
    assert resit.due_at is None


def test_the_page_previews_then_publishes(staff, kyiv):
    url = reverse("course-weekly", args=[kyiv.pk])
    form = PLAN | POLICY | {"place-newton": 5, "weeks_off": ["", "2100-03-22"]}
    page = staff.send("post", url, form | {"preview": ""}).text
    assert page.index("17 Mar 2100, 18:00") < page.index("Week off") < page.index("31 Mar 2100")
    assert 'value="2100-03-22"' in page and not kyiv.assignments.exists()
    assert "Enter a valid date" in staff.send("post", url, form | {"weeks_off": ["x"]}).text
    staff.send("post", url, form)
    assert slugs(kyiv) == ["newton", "dichotomy", "golden-section"]


def test_a_statement_is_read_before_it_is_published(staff, course):
    url = reverse("course-catalogue-task", args=[course.pk, "newton"])
    for route in ("course-tasks", "course-weekly"):
        assert f'href="{url}"' in staff.send("get", reverse(route, args=[course.pk])).text
    page = staff.send("get", url, language="uk").text
    assert 'class="math' in page and "Ньютона" in page
    assert staff.send("get", url.replace("newton", "none")).status_code == 404
