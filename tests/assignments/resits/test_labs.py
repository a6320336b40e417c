# ruff: noqa: F811
import pytest
from django.core.exceptions import ValidationError

from assignments.labs.dealing import assign_variants, variant_of
from assignments.labs.marks import give_mark
from assignments.labs.parts import parts_of
from assignments.publishing.permissions import visible_of_any_kind
from assignments.resits.actions import add_resit, choose_candidates
from assignments.totals.reading import own_totals
from assignments.uploads.labs import hand_in_lab
from tests.assignments.labs.conftest import api, grade, lab, parts, send, unvetted  # noqa: F401
from tests.assignments.labs.samples import RIGHT


def test_the_better_sitting_counts(
    api, instructor, course, lab, send, grade, student, other_student
):
    assign_variants(instructor, lab, {student.pk: 3})
    grade(send(source="x = 1"), 100, 0)
    url, asked = f"/api/v1/assignments/{lab.pk}/resit/", {"students": [student.pk]}
    made = api(instructor).post(url, asked).json()
    assert (made["title"], made["is_lab"], made["points"]) == ("Lab 1 (resit)", True, 20)
    assert api(instructor).post(url, asked).status_code == 400
    again = lab.assignment.resits.get().lab
    assert list(map(str, parts_of(again))) == list(map(str, parts_of(lab)))
    assert variant_of(again, student) == 3
    assert visible_of_any_kind(student).count() == 2 * visible_of_any_kind(other_student).count()
    answers = {parts_of(again)[0].pk: RIGHT[3]}
    grade(hand_in_lab(student, again, source="x = 2", answers=answers), 100, 100)
    assert own_totals(student)[course.pk].whole[:2] == (14, 20)


def test_numbers_or_a_hand_mark_keep_a_student_in(instructor, lab, student, other_student):
    resit = add_resit(instructor, lab.assignment)
    numbers, *_others, viva = parts_of(resit.lab)
    hand_in_lab(student, resit.lab, answers={numbers.pk: RIGHT[1]})
    give_mark(instructor, viva, other_student, [1])
    for only in (student, other_student):
        with pytest.raises(ValidationError, match="cannot be left out"):
            choose_candidates(instructor, resit, [only.pk])


def test_the_page_needs_no_title(client, instructor, lab):
    client.force_login(instructor)
    url = f"/assignments/{lab.pk}/edit/resit/"
    assert url in client.get(f"/assignments/{lab.pk}/edit/").text
    client.post(url, {"late_penalty_per_day": 0, "late_penalty_cap": 100, "counted": "best"})
    resit = lab.assignment.resits.get()
    assert (resit.title, resit.state, resit.lab.parts.count()) == ("Lab 1 (resit)", "draft", 5)
