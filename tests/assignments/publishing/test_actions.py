import pytest
from django.core.exceptions import ValidationError

from assignments.publishing.actions import publish_task
from reference.catalogue import get_task


def test_title_is_the_tasks_unless_given(instructor, course):
    assert publish_task(instructor, course, "newton").title == get_task("newton").title
    assert publish_task(instructor, course, "dichotomy", "Lab 1").title == "Lab 1"


@pytest.mark.parametrize(
    ("slug", "cause"), [("golden-section", "already published"), ("newtn", "no task 'newtn'")]
)
def test_refusal_names_the_cause(instructor, course, assignment, slug, cause):
    with pytest.raises(ValidationError) as refusal:
        publish_task(instructor, course, slug)
    assert cause in refusal.value.message_dict["task"][0]
    assert course.assignments.get() == assignment
