from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assignments.publishing.weekly import publish_weekly
from reference.catalogue import lecture_tasks

THREE = ["newton", "dichotomy", "golden-section"]


@pytest.mark.parametrize(("month", "day", "hours"), [(3, 24, [16, 15, 15]), (10, 20, [15, 16, 16])])
def test_deadlines_keep_their_time_across_clock_changes(instructor, kyiv, month, day, hours):
    first = datetime(2100, month, day + (month == 10) * 7, 18, tzinfo=kyiv.zone).astimezone(UTC)
    added = publish_weekly(instructor, kyiv, first, tasks=THREE, per_week=1, days_open=7).added
    assert [each.due_at.hour for each in added] == hours
    assert [each.published_at for each in added[1:]] == [each.due_at for each in added[:2]]
    assert added[2].task_slug == "newton"
    assert {each.state for each in added} == {"scheduled"}


def test_repeating_changes_nothing_unless_asked(instructor, course, assignment):
    first = datetime(2100, 1, 4, tzinfo=UTC)
    outcome = publish_weekly(instructor, course, first, late_penalty_per_day=10)
    assert (len(outcome.added), outcome.kept) == (len(lecture_tasks()) - 1, [assignment])
    assert outcome.added[-1].due_at == first + timedelta(weeks=(len(lecture_tasks()) - 1) // 3)
    assert len(publish_weekly(instructor, course, first).kept) == len(lecture_tasks())
    assert publish_weekly(instructor, course, first, move_existing=True).moved == [assignment]


def test_all_or_nothing(instructor, assistant, course):
    with pytest.raises(ValidationError, match="year"):
        publish_weekly(instructor, course, datetime(2200, 12, 1, tzinfo=UTC))
    with pytest.raises(PermissionDenied):
        publish_weekly(assistant, course, datetime(2100, 1, 1, tzinfo=UTC))
    assert not course.assignments.exists()
