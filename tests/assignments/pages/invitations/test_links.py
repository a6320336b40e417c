import codecs
import csv
import io
import re
from datetime import timedelta

import pytest
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client
from django.utils import timezone
from django.utils.http import int_to_base36

from assignments.accounts.actions import allow_course_creation
from assignments.accounts.tokens import issue_token
from assignments.courses.actions import enrol, unenrol
from assignments.courses.models import Course, Role
from assignments.invitations.actions import copy_link, mail_links
from assignments.invitations.models import Link

NEW = "a-new-password"


def opens(link):
    browser = Client()
    page = browser.get(link, follow=True)
    if "no longer valid" in page.text:
        return False
    browser.post(page.redirect_chain[-1][0], {"password1": NEW, "password2": NEW})
    assert browser.get("/account/").status_code == 200
    return True


@pytest.fixture
def invited(instructor, course):
    return enrol(instructor, course, "new@example.com", full_name="=1+1")


@pytest.fixture
def elsewhere(outsider):
    return Course.objects.get(enrolments__user=outsider)


def test_link_works_once_and_revokes_tokens(instructor, student):
    issue_token(student)
    link = copy_link(instructor, student.enrolments.get(), str).link
    assert [opens(link), opens(link)] == [True, False]
    student.refresh_from_db()
    assert student.check_password(NEW)
    assert not student.tokens.exists()


def test_link_lasts_a_week_and_ends_at_a_sign_in(instructor, student, password, client):
    place = student.enrolments.get()
    link = copy_link(instructor, place, str).link
    Link.objects.update(created_at=timezone.now() - timedelta(days=7, seconds=1))
    assert not opens(link)
    link = copy_link(instructor, place, str).link
    assert Link.objects.count() == 1
    client.post("/sign-in/", {"username": student.email, "password": password})
    assert not opens(link)


def test_link_ends_when_its_giver_leaves(instructor, join, invited, course):
    colleague = join("colleague", Role.INSTRUCTOR)
    link = copy_link(colleague, invited, str).link
    unenrol(instructor, colleague.enrolments.get())
    assert not opens(link)


def test_a_link_of_the_last_release_works_within_one_instructors_courses(
    instructor, invited, outsider, elsewhere
):
    signer = PasswordResetTokenGenerator()
    signer.key_salt = f"optgrade.link.{instructor.pk}"
    key = f"{instructor.pk}_{signer.make_token(invited.user)}"
    link = f"/password/{int_to_base36(invited.user_id)}-{key}/"
    there = enrol(outsider, elsewhere, invited.user.email)
    assert not opens(link)
    assert not opens(link.replace(f"-{instructor.pk}_", "-"))
    unenrol(outsider, there)
    assert [opens(link), opens(link)] == [True, False]


def test_no_link_to_an_instructor_or_for_an_assistant(instructor, join, assistant, invited):
    with pytest.raises(PermissionDenied):
        copy_link(instructor, join("colleague", Role.INSTRUCTOR).enrolments.get(), str)
    with pytest.raises(PermissionDenied):
        copy_link(assistant, invited, str)


def test_claimed_account_is_noticed_elsewhere(
    instructor, invited, outsider, elsewhere, visit, settings, mailoutbox
):
    email, people = invited.user.email, f"/courses/{elsewhere.pk}/people/"
    assert opens(copy_link(instructor, invited, str).link)
    with pytest.raises(ValidationError, match="without proof"):
        enrol(outsider, elsewhere, email, Role.ASSISTANT)
    with pytest.raises(ValidationError, match="without proof"):
        allow_course_creation(outsider, email)
    there = enrol(outsider, elsewhere, email)
    assert "without proof" in visit(outsider, people).text
    assert "without proof" not in visit(instructor, f"/courses/{invited.course_id}/people/").text

    settings.OPTGRADE_SENDS_MAIL = True
    assert mail_links(outsider, elsewhere, str, there) == 1
    assert opens(mailoutbox[0].body.split()[-1])
    assert "without proof" not in visit(outsider, people).text


def test_csv_lists_those_not_activated(client, instructor, student, invited):
    client.force_login(instructor)
    content = client.post(f"/courses/{invited.course_id}/invitations/").content
    _, row = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    assert row[:2] == ["new@example.com", "'=1+1"]
    assert opens(row[3])


def test_csv_keeps_a_formula_after_a_semicolon_as_text(client, instructor, course):
    enrol(instructor, course, "new@example.com", full_name="name;=1+1;x", group="a; @b")
    client.force_login(instructor)
    content = client.post(f"/courses/{course.pk}/invitations/").content
    assert content.startswith(codecs.BOM_UTF8)
    _, row = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    assert row[1:3] == ["name;'=1+1;x", "a;' @b"]


def test_forgotten_password(client, student, settings, mailoutbox):
    assert "sends no mail" in client.post("/password/", {"email": student.email}).text
    settings.OPTGRADE_SENDS_MAIL = True
    assert "Send me a link" in client.get("/password/").text
    for email in (student.email, "nobody@example.com"):
        assert "on its way" in client.post("/password/", {"email": email}, follow=True).text
    (letter,) = mailoutbox
    assert opens(re.search(r"http\S+", letter.body)[0])
