from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.utils import timezone

from assignments.deadlines.actions import grant_extension, override_score
from assignments.grading.reports import report_for
from assignments.invitations.care import accounts_in_care_of
from assignments.labs.dealing import assign_variants, variant_of
from assignments.labs.marks import give_mark
from assignments.labs.models import StoredFile
from assignments.labs.parts import edit_part
from assignments.practice.actions import practise
from assignments.publishing.actions import edit_assignment
from assignments.scores.reading import course_scores, grade_of, standing_of
from assignments.submissions.models import LabUpload
from assignments.submissions.permissions import visible_lab_uploads, visible_submissions
from assignments.uploads.actions import submit
from tests.assignments.labs.samples import RIGHT


@pytest.fixture
def standing(lab, student):
    def standing(person=student):
        lab.assignment.refresh_from_db()
        return standing_of(lab.assignment, person)

    return standing


def code_of(upload):
    return [bytes(each.content) for each in upload.submissions.order_by("id")]


def test_one_upload_is_one_attempt_and_one_mark(send, grade, standing, parts, assistant, student):
    upload = send(source="x = 1", typed=RIGHT[1], pdf=b"%PDF")
    assert [(each.assignment, each.variant) for each in upload.submissions.order_by("id")] == [
        (parts.splitting.task, 1),
        (parts.newton.task, 1),
    ]
    assert (standing().score, standing().pending, standing().attempts) == (None, 1, 1)

    assert not standing().awaits_marking
    grade(upload, 100, 40)
    found = standing()
    assert (found.score, found.attempts, found.awaits_marking) == (55, 1, True)
    assert (found.counted_upload_id, found.latest_upload_id) == (upload.pk, upload.pk)
    assert found.counted_submission_id is found.latest_submission_id is None

    give_mark(assistant, parts.report, student, [2, 1])
    give_mark(assistant, parts.defence, student, [1])
    assert (standing().score, standing().awaits_marking) == (75, False)


def test_what_is_not_sent_again_is_carried_over(send, grade, standing, parts):
    grade(send(source="first", typed={"x_1": "-1", "x_2": "7"}, pdf=b"%PDF"), 100, 0)
    second = grade(send(typed={"x_2": "1"}), 100, 0)
    assert code_of(second) == [b"first", b"first"]
    assert second.answers.get().typed == RIGHT[1]
    assert bytes(second.attachments.get().file.content) == b"%PDF"
    assert StoredFile.objects.count() == 1

    third = grade(send(source="second", tasks=[parts.newton.pk]), 100, 100)
    assert code_of(third) == [b"first", b"second"]
    assert (standing().score, standing().attempts) == (70, 3)
    assert not send(typed={"x_1": "", "x_2": " "}).answers.exists()


def test_code_that_did_not_load_is_not_carried_over_code_that_did(send, grade):
    grade(send(source="good"), 100, 100)
    grade(send(source="only newton"), "rejected", 90)
    assert code_of(send(pdf=b"%PDF")) == [b"good", b"only newton"]


@pytest.mark.parametrize(
    ("outcomes", "typed", "attempts"),
    [
        (("rejected", "rejected"), None, 0),
        (("rejected", "rejected"), RIGHT[1], 1),
        (("rejected", 50), None, 1),
        (("failed", 50), RIGHT[1], 0),
    ],
)
def test_which_uploads_use_an_attempt(send, grade, standing, outcomes, typed, attempts):
    grade(send(source="x", typed=typed), *outcomes)
    assert standing().attempts == attempts


def test_nothing_new_is_refused_unless_the_last_upload_was_lost(send, grade):
    with pytest.raises(ValidationError, match="nothing new"):
        send()
    grade(send(source="x", typed=RIGHT[1]), 100, "failed")
    grade(send(), 100, 100)
    with pytest.raises(ValidationError, match="nothing new"):
        send(typed=RIGHT[1])


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        ({"typed": {"x_1": "about one"}}, "Minimum"),
        ({"typed": {"x_1": "nan"}}, "Minimum"),
        ({"typed": {"x9": "1"}}, "x9"),
        ({"pdf": b""}, "empty"),
        ({"source": "x", "tasks": [10**30]}, "no part"),
    ],
)
def test_a_bad_upload_names_its_cause_and_costs_nothing(send, sent, cause):
    with pytest.raises(ValidationError, match=cause):
        send(**sent)
    assert not LabUpload.objects.exists()


def test_the_same_request_is_stored_once(send):
    first = send(source="x", typed=RIGHT[1], pdf=b"1", key="k")
    assert send(source="x", typed=RIGHT[1], pdf=b"1", key="k") == first
    assert send(source="x", typed=RIGHT[1], pdf=b"2", key="k") != first


def test_numbers_are_checked_for_the_students_own_variant(send, student, other_student, standing):
    send(by=other_student, typed=RIGHT[1])
    assert (standing(other_student).score, standing().score) == (0, None)
    send(by=other_student, typed=RIGHT[2])
    assert standing(other_student).score == 20


def test_another_variant_leaves_earlier_uploads_as_they_are(
    send, standing, lab, parts, instructor, student
):
    first = send(typed=RIGHT[1])
    assign_variants(instructor, lab, {student.pk: 3})
    second = send()
    assert [(each.variant, each.answers.get().share) for each in (first, second)] == [
        (1, 1),
        (3, 0),
    ]
    assert standing().score == 20
    assert practise(student, parts.newton.task, source="x").variant == 3


def test_lateness_costs_the_automatic_parts_and_an_override_stands_over_all(
    send, grade, standing, lab, parts, instructor, student
):
    due = timezone.now() - timedelta(hours=30)
    edit_assignment(instructor, lab.assignment, due_at=due, late_penalty_per_day=25)
    upload = grade(send(source="x", typed=RIGHT[1]), 100, 100)
    give_mark(instructor, parts.defence, student, [2])
    assert (standing().score, standing().raw_score, standing().late_days) == (45, 80, 2)
    assert grade_of(upload.submissions.first()).late_days == 2

    grant_extension(instructor, lab.assignment, student, timezone.now() + timedelta(days=1))
    assert (standing().score, grade_of(upload.submissions.first()).late_days) == (80, 0)
    override_score(instructor, lab.assignment, student, 36, "Seen")
    assert standing().score == 36


def test_best_or_last_and_new_points(send, grade, standing, lab, parts, instructor):
    grade(send(source="a"), 100, 100)
    grade(send(source="b"), 100, 0)
    assert standing().score == 50
    edit_assignment(instructor, lab.assignment, counted="last")
    assert standing().score == 25
    edit_part(instructor, parts.splitting, points=25)
    assert (standing().score, lab.assignment.points) == (62.5, 40)


def test_under_the_last_attempt_a_late_file_costs_nothing(send, grade, standing, lab, instructor):
    first = grade(send(source="x", typed=RIGHT[1]), 100, 100)
    policy = {"counted": "last", "late_penalty_per_day": 50}
    edit_assignment(instructor, lab.assignment, due_at=timezone.now(), **policy)
    grade(send(pdf=b"%PDF"), 100, 100)
    assert (standing().score, standing().counted_upload_id) == (70, first.pk)
    grade(send(typed={"x_1": "-1.0"}), 100, 100)
    assert standing().score == 35


def test_a_report_awaits_marking_only_once_it_is_attached(
    send, standing, parts, instructor, student
):
    give_mark(instructor, parts.defence, student, [2])
    assert (standing().score, standing().awaits_marking) == (10, False)
    send(pdf=b"%PDF")
    assert standing().awaits_marking


@pytest.mark.parametrize("points", [[3], [4, 1], [-1, 0], [float("nan"), 0]])
def test_a_mark_fits_the_rubric(parts, instructor, student, points):
    with pytest.raises(ValidationError) as refusal:
        give_mark(instructor, parts.report, student, points)
    assert list(refusal.value.message_dict) == ["points"]


def test_a_student_cannot_mark(parts, student):
    with pytest.raises(PermissionDenied):
        give_mark(student, parts.defence, student, [2])


def test_a_direct_upload_is_shown_the_way(lab, parts, student):
    for target in (parts.newton.task, lab.assignment):
        with pytest.raises(ValidationError, match=f"/labs/{lab.pk}/"):
            submit(student, target, "a.py", b"1")


def test_marks_attempts_and_sight_follow_the_credits(send, grade, standing, student, other_student):
    upload = grade(send(source="x"), 100, 100)
    run = upload.submissions.first().current_run
    upload.credits.update(person=other_student)

    assert (standing(other_student).score, standing(other_student).attempts) == (50, 1)
    assert list(visible_lab_uploads(other_student)) == [upload]
    assert visible_submissions(other_student).count() == 2
    assert report_for(other_student, run).seed is None
    assert (standing().score, standing().attempts) == (None, 0)
    assert not visible_lab_uploads(student) and not visible_submissions(student)
    with pytest.raises(PermissionDenied):
        report_for(student, run)


def test_work_in_another_course_keeps_an_account_from_an_instructor(send, student, outsider):
    send(typed=RIGHT[1])
    student.enrolments.update(course=outsider.enrolments.get().course)
    assert student not in accounts_in_care_of(outsider)


def test_queries_do_not_grow_with_the_class(
    send, join, lab, course, instructor, django_assert_max_num_queries
):
    def queries():
        with django_assert_max_num_queries(20) as made:
            course_scores(instructor, course)
        return len(made)

    send(source="x", typed=RIGHT[1], pdf=b"1")
    few = queries()
    for number in range(5):
        send(by=join(f"late {number}"), source="x", typed=RIGHT[1], pdf=b"1")
    assert queries() == few


@pytest.mark.django_db(transaction=True)
def test_simultaneous_uploads_keep_to_the_limit(
    send, lab, instructor, student, other_student, monkeypatch
):
    monkeypatch.setattr("assignments.uploads.labs.announce_each", lambda count: True)
    edit_assignment(instructor, lab.assignment, attempt_limit=2)
    people = [student, other_student] * 3
    start = Barrier(len(people), timeout=30)

    def upload(person):
        try:
            start.wait()
            return send(by=person, source="x").variant
        except ValidationError:
            return 0
        finally:
            connection.close()

    with ThreadPoolExecutor(len(people)) as pool:
        assert sorted(pool.map(upload, people)) == [0, 0, 1, 1, 2, 2]
    assert (variant_of(lab, student), variant_of(lab, other_student)) == (1, 2)
