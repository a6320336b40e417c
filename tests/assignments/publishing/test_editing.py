from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assignments.courses.models import AuditEvent
from assignments.publishing.actions import delete_assignment, edit_assignment, publish_task
from assignments.publishing.lifecycle import make_move
from assignments.publishing.permissions import visible_assignments
from assignments.publishing.statements import statement_of
from assignments.submissions.permissions import can_submit, visible_submissions
from reference.catalogue import get_task

SOON = timezone.now() + timedelta(days=1)


@pytest.mark.parametrize("opens", [None, SOON])
def test_unreleased_work_exists_for_staff_alone(instructor, assistant, student, submission, opens):
    assignment = submission.assignment
    edit_assignment(instructor, assignment, published_at=opens)
    for user, seen in (student, False), (assistant, True):
        assert visible_assignments(user).exists() is seen
        assert visible_submissions(user).exists() is seen
        assert can_submit(user, assignment) is seen


def test_moves(instructor, assignment):
    edit_assignment(instructor, assignment, due_at=SOON)
    steps = {"close": "closed", "reopen": "open", "withdraw": "draft", "publish": "open"}
    for move, state in steps.items():
        make_move(instructor, assignment, move)
        assert assignment.state == state
    with pytest.raises(ValidationError, match="Open"):
        make_move(instructor, assignment, "reopen")
    assert AuditEvent.objects.filter(action="publishing.edit").count() == 5
    assert not assignment.versions.exists()


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"published_at": SOON, "due_at": SOON}, "due_at"),
        ({"due_at": SOON, "closes_at": SOON - timedelta(hours=1)}, "closes_at"),
        ({"late_penalty_cap": 101}, "late_penalty_cap"),
        ({"late_penalty_per_day": float("nan")}, "late_penalty_per_day"),
        ({"attempt_limit": 0}, "attempt_limit"),
        ({"statements": {"de": "Text"}}, "statements"),
        ({"statements": {"en": "a\0"}}, "statements"),
    ],
)
def test_bad_settings_are_refused(instructor, assignment, changes, field):
    with pytest.raises(ValidationError) as refusal:
        edit_assignment(instructor, assignment, **changes)
    assert list(refusal.value.message_dict) == [field]


def test_statements_fall_back_to_the_catalogue(instructor, assignment):
    task = get_task(assignment.task_slug)
    unedited = task.statement().replace("\n", "\r\n")
    edit_assignment(instructor, assignment, statements={"uk": "Свій текст", "en": unedited})
    assert assignment.statements == {"uk": "Свій текст"}
    assert statement_of(assignment, "uk") == "Свій текст"
    assert statement_of(assignment, "ru") == task.statement("ru")


def test_only_an_unused_assignment_is_deleted(instructor, course, submission):
    delete_assignment(instructor, publish_task(instructor, course, "newton"))
    with pytest.raises(ValidationError, match="cannot be deleted"):
        delete_assignment(instructor, submission.assignment)
    assert course.assignments.get() == submission.assignment
