import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from assignments.deadlines.actions import grant_extension
from assignments.pages.publishing.weeks import by_week
from assignments.publishing.actions import publish_task
from assignments.publishing.models import Assignment
from assignments.resits.actions import add_resit
from assignments.uploads.actions import submit

WEEK = timedelta(weeks=1)


def test_a_week_begins_on_monday_in_the_course_s_zone():
    sunday, monday = (datetime(2025, 5, 4, hour, 30, tzinfo=UTC) for hour in (20, 21))
    weeks = by_week([None, monday, sunday], lambda row: row, ZoneInfo("Europe/Kyiv"))
    assert [week.rows for week in weeks] == [[sunday], [monday], [None]]
    assert [week.is_open for week in weeks] == [False, True, True]


def test_weeks_follow_the_student_s_own_deadlines(site, visit, finish):
    def weeks(user):
        with CaptureQueriesContext(connection) as queries:
            page = visit(user, "/")
        return page.context["sections"][0]["weeks"], page.text, len(queries)

    now, course = timezone.now(), site.course
    weeks(site.student)
    few = weeks(site.student)[2]
    graded, missed, extended = (
        publish_task(site.instructor, course, slug, due_at=now - 2 * WEEK)
        for slug in ("golden-section", "dichotomy", "fibonacci")
    )
    soon, far = (
        Assignment.objects.create(course=course, title="Lab", task_slug="", due_at=now + n * WEEK)
        for n in (1, 2)
    )
    Assignment.objects.create(course=course, title="PART", task_slug="newton", part_of=soon)
    resit = add_resit(site.instructor, graded, due_at=graded.due_at)
    finish(submit(site.student, graded, "a.py", b"1"), 70)
    grant_extension(site.instructor, extended, site.student, now)

    found, text, queries = weeks(site.student)
    assert [([a for a, _ in week.rows], week.is_open, week.is_current) for week, _ in found] == [
        ([graded, missed, resit], False, False),
        ([extended], True, True),
        ([soon], True, False),
        ([far], False, False),
        ([site.assignment], True, False),
    ]
    assert "Graded: 1 of 3. Average of these: 70." in text and "Overdue: 1" in text
    shown = re.findall(r"<details class=\"week.*?</details>", text, re.DOTALL)
    assert [week.count('scope="row"') for week in shown] == [3, 1, 1, 1, 1]
    assert queries == few
    staff = visit(site.instructor, reverse("course-tasks", args=[course.pk]))
    assert [len(week.rows) for week in staff.context["weeks"]] == [4, 1, 1, 1]
    assert "PART" not in text + staff.text
