"""Columns that appear, change and go on the platform."""

import pytest
from django.utils import timezone

from assignments.lti.marks.sending import LONGEST_PAUSE
from assignments.lti.models import LtiColumn
from assignments.publishing.actions import edit_assignment, publish_task
from assignments.resits.actions import add_resit
from tests.assignments.lti.visits import Visit, refusing_scores
from tests.lms import CLAIM, GRADES, SCOPE, Answer

pytestmark = pytest.mark.slow

ITEMS = "/term-1/items/"


def test_a_deleted_column_goes_and_one_that_is_back_gets_its_marks(lms, ann, score, tend):
    score(ann, 80)
    lms.interfere = refusing_scores(Answer(404))
    tend()
    lms.interfere = refusing_scores(None)
    tend("columns")
    assert lms.gradebook("golden-section") == {"ann": (80, 100)}
    lms.items.clear()
    score(ann, 90)
    tend()
    tend("columns")
    assert not LtiColumn.objects.exists()


def test_a_column_follows_its_link_to_another_assignment(lms, instructor, course, ann, score, tend):
    score(ann, 80)
    score(ann, 30, publish_task(instructor, course, "newton"))
    tend()
    same = {GRADES: {"scope": [SCOPE + "score"], "lineitem": lms.column("golden-section")}}
    Visit(lms, "ann", claims=same, name="newton").launch()
    tend()
    assert lms.gradebook("golden-section") == {"ann": (30, 100)}


def test_a_column_that_is_made_again_is_looked_for_soon(lms, ann, score, tend):
    lms.items.clear()
    lms.column("again")
    lms.items[ITEMS + "again"]["resourceId"] = "golden-section"
    score(ann, 80)
    assert tend().columns_due_at <= timezone.now() + LONGEST_PAUSE
    tend("columns")
    assert lms.gradebook("again") == {"ann": (80, 100)} and LtiColumn.objects.count() == 1


def test_a_resit_whose_column_is_deleted_counts_in_the_first_again(
    lms, instructor, assignment, ann, score, tend
):
    score(ann, 40)
    score(ann, 90, add_resit(instructor, assignment, [ann.pk]))
    lms.column("golden-section.resit")
    tend("columns")
    del lms.items[ITEMS + "golden-section.resit"]
    tend("columns")
    assert lms.gradebook("golden-section") == {"ann": (90, 100)}


def test_a_column_that_was_never_listed_stays(lms, ann, score, tend):
    lms.interfere = lambda request: request.path.endswith("items") and Answer(200, [])
    score(ann, 80)
    tend("columns")
    assert lms.gradebook("golden-section") == {"ann": (80, 100)}


def test_a_link_that_is_graded_later_needs_no_second_click(lms, context, assignment, score, tend):
    link = {CLAIM + "custom": {"assignment": "golden-section"}, CLAIM + "resource_link": {"id": 3}}
    score(Visit(lms, "ann", claims=link).launch().user, 80)
    tend()
    for name, link_id in (("late", "3"), ("foreign", "4")):
        lms.column(name)
        lms.items[ITEMS + name] |= {"resourceId": "", "resourceLinkId": link_id}
    tend("columns")
    assert (lms.gradebook("late"), lms.gradebook("foreign")) == ({"ann": (80, 100)}, {})


def test_a_column_follows_the_later_of_the_list_and_a_launch(
    lms, instructor, course, ann, score, tend
):
    score(ann, 80)
    score(ann, 30, publish_task(instructor, course, "newton"))
    tend("columns")
    lms.items[ITEMS + "golden-section"]["resourceId"] = "newton"
    tend("columns")
    assert lms.gradebook("golden-section") == {"ann": (30, 100)}
    Visit(lms, "ann", name="golden-section").launch()
    tend("columns")
    assert lms.gradebook("golden-section") == {"ann": (80, 100)}


def test_a_column_that_cannot_be_resized_holds_up_no_other(
    lms, instructor, course, assignment, ann, arrive, tend
):
    other = publish_task(instructor, course, "newton")
    arrive(name="newton")
    lms.interfere = lambda request: request.path.endswith("golden-section") and Answer(403)
    for each in (assignment, other):
        edit_assignment(instructor, each, points=10)
    assert tend("columns").columns_problem == "refused"
    assert lms.items[ITEMS + "newton"]["scoreMaximum"] == 10
