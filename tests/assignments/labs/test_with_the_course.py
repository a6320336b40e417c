"""Where a lab meets the last attempt, the zip, resits and corrected addresses."""

import io
import zipfile

import pytest

from assignments.courses.actions import enrol, unenrol
from assignments.dashboard.attention import not_started
from assignments.dashboard.distribution import distribution_of
from assignments.labs.dealing import assign_variants, variant_of
from assignments.labs.marks import give_mark
from assignments.publishing.actions import edit_assignment
from assignments.resits.actions import add_resit, candidates_of, choose_candidates
from assignments.scores.reading import standing_of
from assignments.uploads.labs import hand_in_lab
from tests.assignments.labs.samples import RIGHT


@pytest.fixture
def totals(api, instructor, course):
    """A student's total as they read it, and as staff do."""

    def totals(student):
        [own] = api(student).get("/api/v1/me/totals/").json()["results"]
        rows = api(instructor).get(f"/api/v1/courses/{course.pk}/scores/").json()["results"]
        [row] = [each for each in rows if each["student"]["id"] == student.pk]
        return own["whole"], row["total"]["whole"]

    return totals


@pytest.mark.parametrize("unloadable_between", [False, True])
def test_a_file_alone_lowers_no_mark_after_a_change_of_variant(
    instructor, lab, student, send, grade, unloadable_between
):
    edit_assignment(instructor, lab.assignment, counted="last")
    grade(send(source="x = 1", typed=RIGHT[1]), 100, 100)
    if unloadable_between:
        grade(send(source="x ="), "rejected", "rejected")
    assign_variants(instructor, lab, {student.pk: 2})
    grade(send(pdf=b"%PDF"), 100, 100)
    assert standing_of(lab.assignment, student).score == 70
    grade(send(source="x = 2"), 50, 50)
    assert standing_of(lab.assignment, student).score == 25


def test_the_zip_of_counted_attempts_has_the_file_that_is_marked(api, instructor, lab, send, grade):
    grade(send(source="x = 1", pdf=b"draft"), 100, 100)
    grade(send(source="x = 2", pdf=b"final"), 50, 50)
    answer = api(instructor).get(f"/api/v1/assignments/{lab.pk}/zip/?attempts=counted")
    with zipfile.ZipFile(io.BytesIO(answer.getvalue())) as bundle:
        assert bundle.read("Sample student 1/solution.py") == b"x = 1"
        assert bundle.read("Sample student 1/4. Write-up/report.pdf") == b"final"


def test_the_tasks_of_a_resit_count_only_its_students(
    instructor, course, lab, student, other_student
):
    task = add_resit(instructor, lab.assignment, [student.pk]).task_parts.first()
    assert [each.user for each in not_started(instructor, course, [task])] == [student]
    assert distribution_of(instructor, task).students == 1


def test_work_in_a_resit_outlasts_a_spell_out_of_the_course(
    instructor, course, lab, student, other_student, totals
):
    resit = add_resit(instructor, lab.assignment)
    hand_in_lab(student, resit.lab, answers={resit.lab.parts.first().pk: RIGHT[1]})
    unenrol(instructor, student.enrolments.get())
    choose_candidates(instructor, resit, [other_student.pk])
    assert candidates_of(resit) == [other_student.pk]
    enrol(instructor, course, student.email, confirm_identity=True)
    assert [each["value"] for each in totals(student)] == [4, 4]


def test_a_resit_for_others_is_in_no_total(
    instructor, lab, assignment, student, other_student, totals
):
    add_resit(instructor, lab.assignment, [other_student.pk])
    edit_assignment(instructor, lab.assignment, published_at=None)
    assert [each["out_of"] for each in totals(student)] == [100, 100]


def test_a_place_passes_on_with_its_variant_and_resits(api, instructor, course, lab, outsider):
    place = enrol(instructor, course, "typo@example.com")
    assign_variants(instructor, lab, {place.user_id: 3})
    resit = add_resit(instructor, lab.assignment, [place.user_id])
    answer = api(instructor).patch(f"/api/v1/enrolments/{place.pk}/", {"email": outsider.email})
    assert answer.status_code == 200
    assert [variant_of(each, outsider) for each in (lab, resit.lab)] == [3, 3]
    assert candidates_of(resit) == [outsider.pk]


def test_a_place_with_a_hand_mark_does_not_pass_on(api, instructor, course, parts, outsider):
    place = enrol(instructor, course, "typo@example.com")
    give_mark(instructor, parts.defence, place.user, [2])
    answer = api(instructor).patch(f"/api/v1/enrolments/{place.pk}/", {"email": outsider.email})
    assert (answer.status_code, list(answer.json())) == (400, ["email"])
