import pytest
from django.core.exceptions import ValidationError

from assignments.publishing.actions import publish_task
from assignments.publishing.customising import change_tests
from assignments.publishing.lifecycle import make_move
from reference.catalogue import get_task


def test_only_a_real_change_makes_a_version(instructor, assignment):
    same = {"weights": get_task(assignment.task_slug).weights, "limits": {"memory_mb": 256}}
    steps = [same, {"eps_factor": 10}, same | {"eps_factor": 10}, {}]
    versions = [change_tests(instructor, assignment, step).version for step in steps]
    assert [version and version.number for version in versions] == [None, 1, None, 2]


def test_publishing_tries_the_tests_again(instructor, course):
    draft = publish_task(instructor, course, "golden-section", published_at=None)
    draft.current_version = draft.versions.create(
        number=1, customisation_json='{"limits": {"calls": 10}}', created_by=instructor
    )
    draft.save()
    with pytest.raises(ValidationError, match="reference"):
        make_move(instructor, draft, "publish")
    assert course.assignments.get().state == "draft"
