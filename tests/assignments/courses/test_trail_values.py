from datetime import UTC, datetime

import pytest
from django.utils import translation
from django.utils.translation import gettext_lazy

from assignments.courses.models import AuditEvent, Role
from assignments.courses.trail import record
from assignments.publishing.actions import EDITS, edit_assignment
from assignments.publishing.models import Assignment

GOLDEN = "Золотий переріз"


def read(event, language="uk"):
    with translation.override(language):
        return event.message


def test_a_value_is_translated_by_its_type(instructor, course, assignment):
    course.time_zone = "Europe/Kyiv"
    values = {
        "task": assignment,
        "lab": Assignment(title="Golden section"),
        "role": Role.STUDENT,
        "word": gettext_lazy("Draft"),
        "time": datetime(2030, 1, 5, 10, tzinfo=UTC),
        "number": 7.5,
        "typed": "Draft 7.5",
    }
    with translation.override("ru"):
        record(instructor, course, "labs.x", "|".join(f"%({n})s" for n in values), **values)
    event = course.events.first()
    assert event.values["role"] == "student"
    assert read(event, "en") == (
        "Golden section|Golden section|Student|Draft|2030-01-05 12:00 EET|7.5|Draft 7.5"
    )
    assert read(event) == (
        f"{GOLDEN}|Golden section|Студент|Чернетка|5 Січ 2030, 12:00 EET|7,5|Draft 7.5"
    )


def test_a_title_that_was_typed_stays_as_it_is(instructor, course, assignment):
    edit_assignment(instructor, assignment, title="Newton's method")
    message = read(course.events.first())
    assert f"«{GOLDEN}»" in message and "«Newton's method»" in message


@pytest.mark.parametrize(
    ("edit", "stored", "shown"),
    [
        ("due_at", "2026-03-01 10:00 +03", "1 Бер 2026, 10:00 +03"),
        ("published_at", "2026-03-01 10:00 UTC", "1 Бер 2026, 10:00 UTC"),
        ("closes_at", "–", "на –"),
        ("late_penalty_per_day", "2.5", "2,5"),
        ("late_penalty_cap", "2.5", "2,5"),
        ("counted", "last", "остання спроба"),
        ("title", "last 2.5", "«last 2.5»"),
    ],
)
def test_an_edit_that_a_release_stored_is_translated(edit, stored, shown):
    values = {"title": "Golden section", "old": "Golden section", "new": stored}
    event = AuditEvent(action="publishing.edit", template=EDITS[edit], values=values)
    assert shown in read(event) and GOLDEN in read(event)
    assert read(event, "en") == str(event)


def test_released_events_keep_what_people_typed():
    values = {"assignment": "Golden section", "score": "33.5", "comment": "Golden section 1.5"}
    template = "%(assignment)s|%(score)s|%(comment)s"
    override = AuditEvent(action="deadlines.override", template=template, values=values)
    assert read(override) == f"{GOLDEN}|33,5|Golden section 1.5"
    course = AuditEvent(action="course.edit", template="%(title)s", values={"title": "Dichotomy"})
    assert read(course) == "Dichotomy"
