from datetime import date, datetime, timedelta
from itertools import product

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from assignments.deadlines.actions import grant_extension
from assignments.deadlines.groups import set_group_deadlines
from assignments.deadlines.models import GroupDeadline
from assignments.deadlines.shifting import shift_dates
from assignments.deadlines.week_off import insert_week_off
from assignments.publishing.dates import DATES
from assignments.publishing.models import Assignment

DAY, JSON = timedelta(days=1), "application/json"
# A Monday. The clocks go forward on the Sunday after it.
BREAK = date(2100, 3, 22)


@pytest.fixture
def day(rules, course):
    """18:00 on the course's clock, so many days into the break."""
    return lambda days: datetime(2100, 3, 22, 18, tzinfo=course.zone) + days * DAY


def dates(assignment):
    assignment.refresh_from_db()
    return [getattr(assignment, name) for name in DATES]


def test_everything_from_the_day_on_moves_and_can_be_moved_back(
    rules, day, instructor, course, assignment, student, other_student
):
    rules(due_at=day(-3), closes_at=day(1))
    lab = {"published_at": day(0), "due_at": day(4), "course": course, "title": "Lab"}
    whole = Assignment.objects.create(task_slug="", **lab)
    part = Assignment.objects.create(task_slug="newton", part_of=whole, **lab)
    grant_extension(instructor, assignment, student, day(2))
    grant_extension(instructor, assignment, other_student, day(-1))
    for weeks, later in [(1, 7), (-1, 0)]:
        insert_week_off(instructor, course, BREAK, weeks)
        assert dates(assignment)[1:] == [day(-3), day(1 + later)]
        assert dates(whole) == dates(part) == [day(later), day(4 + later), None]
        assert [each.due_at for each in assignment.extensions.all()] == [day(2 + later), day(-1)]


def test_a_group_s_dates_move_by_where_they_fall_themselves(rules, day, course, assignment):
    for due, closes in product((-3, 1), (None, 0, 4)):
        rules(due_at=day(due), closes_at=None if closes is None else day(due + closes))
        assignment.group_deadlines.all().delete()
        forms = [{"days": days} for days in (-6, -2, 1, 4)] + [{"closes_at": day(5)}]
        forms += [{"due_at": day(-2)}, {"due_at": day(3)}, {"due_at": day(-1), "closes_at": day(2)}]
        for name, form in enumerate(forms):
            assignment.group_deadlines.create(group=name, **form)
        before = [row.dates for row in GroupDeadline.objects.all()]
        start = day(0).replace(hour=0)
        shift_dates(course, 7, start)
        assert [list(row.dates) for row in GroupDeadline.objects.all()] == [
            [m.astimezone(course.zone) + 7 * DAY if m and m >= start else m for m in each]
            for each in before
        ]


def test_a_whole_course_moves_for_a_new_term(rules, day, in_group, instructor, course, assignment):
    rules(due_at=day(0))
    opened = assignment.published_at
    set_group_deadlines(instructor, course, "A", days=2)
    shift_dates(course, 364)
    assert dates(assignment) == [opened + 364 * DAY, day(364), None]
    assert GroupDeadline.objects.get().days == 2


def test_what_has_opened_or_been_closed_early_stays_so(rules, instructor, course, assignment):
    now = timezone.now()
    rules(published_at=now - DAY, due_at=now + DAY, closes_at=now)
    [moved] = insert_week_off(instructor, course, (now - 3 * DAY).date())
    assert (moved.field, dates(assignment)[::2]) == ("due_at", [now - DAY, now])


def test_a_preview_writes_nothing_and_a_second_click_moves_nothing(
    rules, day, client, sign_in, instructor, course, assignment
):
    rules(due_at=day(4))
    sign_in(instructor)
    page, api = (reverse(f"{each}course-week-off", args=[course.pk]) for each in ("", "api:"))
    form = {"starts_on": str(BREAK), "weeks": 1}
    assert "2 Apr 2100, 18:00 EEST" in client.post(page, form | {"preview": ""}).text
    planned = client.post(api, form | {"preview": True}, JSON).json()
    assert dates(assignment)[1] == day(4)
    assert client.post(api, form, JSON).json() == planned | {"saved": True}
    assert "already been moved" in client.post(page, form).text
    assert dates(assignment)[1] == day(11)


@pytest.mark.parametrize(
    ("starts_on", "weeks", "words"),
    [
        (BREAK, 0, "from 1 to 52"),
        (date.max, 1, "year"),
        (date(2200, 1, 1), 52, "year"),
        (date(2200, 12, 1), 1, "Nothing is scheduled"),
        (BREAK, -1, "within that break"),
    ],
)
def test_refusals(rules, day, instructor, course, assignment, starts_on, weeks, words):
    rules(due_at=day(4), closes_at=day(0).replace(year=2200))
    with pytest.raises(ValidationError, match=words):
        insert_week_off(instructor, course, starts_on, weeks)
    assert dates(assignment)[1] == day(4)
