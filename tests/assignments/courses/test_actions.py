import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from assignments.accounts.models import User
from assignments.courses.actions import create_course, enrol, unenrol
from assignments.courses.models import Role
from assignments.courses.permissions import can_manage
from assignments.submissions.models import Submission
from assignments.submissions.permissions import visible_submissions


def test_student_cannot_create_a_course(student):
    with pytest.raises(PermissionDenied):
        create_course(student, "Mine")


@pytest.mark.parametrize("title", ["", "  ", "a\0b", "\ud800", "x" * 201])
def test_bad_title_is_refused(instructor, title):
    with pytest.raises(ValidationError) as refusal:
        create_course(instructor, title)
    assert list(refusal.value.message_dict) == ["title"]


def test_enrolling_again_changes_only_the_role(instructor, course, student):
    enrol(instructor, course, "STUDENT1@example.com", Role.ASSISTANT, full_name="Changed")
    enrolment = student.enrolments.get()
    assert (enrolment.role, User.objects.get(pk=student.pk).full_name) == (
        "assistant",
        "Sample student 1",
    )


def test_enrolling_never_sets_an_existing_password(instructor, course, outsider, password):
    with pytest.raises(ValidationError, match="already has an account"):
        enrol(instructor, course, outsider.email, password="another-password")
    outsider.refresh_from_db()
    assert outsider.check_password(password)


def test_account_made_with_no_password_cannot_sign_in(instructor, course):
    assert not enrol(instructor, course, "new@example.com", password="").user.has_usable_password()


@pytest.mark.parametrize("fields", [{"role": "dean"}, {"password": "short"}, {"full_name": "\0"}])
def test_refused_enrolment_leaves_no_account(instructor, course, fields):
    with pytest.raises(ValidationError) as refusal:
        enrol(instructor, course, "new@example.com", **fields)
    assert list(refusal.value.message_dict) == list(fields)
    assert User.objects.get() == instructor


def test_course_keeps_an_instructor(instructor, course):
    with pytest.raises(ValidationError, match="at least one instructor"):
        enrol(instructor, course, instructor.email, Role.STUDENT)
    with pytest.raises(ValidationError, match="at least one instructor"):
        unenrol(instructor, course.enrolments.get())
    assert can_manage(instructor, course)


def test_unenrolled_student_loses_access_but_not_work(instructor, student, submission):
    unenrol(instructor, student.enrolments.get())
    assert not visible_submissions(student)
    assert visible_submissions(instructor).get() == Submission.objects.get()
