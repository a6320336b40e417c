from unittest.mock import patch

from django.core.management import call_command

from assignments.accounts.models import Credential
from grader.operations.passwords import ChangePassword
from tests.assignments.invitations.people import OWN, STOLEN, STUDENT, Person, choose, shown

NEW = "the student's new password"


def test_a_student_on_two_rosters_opens_both_with_one_password(a, b):
    a.roster()
    b.roster()
    first, second = (
        each.post(f"courses/{each.course}/links/").json()[0]["link"] for each in (a, b)
    )
    browser = choose(first, OWN)
    assert shown(browser) == "A"
    assert "Ask its instructor for your link" in browser.get("/").text
    assert Person(OWN).get("me/")["needs_link"]

    assert [each["user"]["email"] for each in b.get("enrolments/?locked=true")["results"]] == [
        STUDENT
    ]
    assert not b.place()["activated"]
    for page in ("/", f"/courses/{b.course}/people/"):
        assert "1 person cannot open the course" in b.browser.get(page).text
    assert "cannot open" not in a.browser.get("/").text

    assert shown(choose(second, OWN)) == Person(OWN).courses == "AB"
    assert not Person(OWN).get("me/")["needs_link"]
    assert "cannot open" not in b.browser.get("/").text
    assert not Credential.objects.exists()
    assert not choose(second, STOLEN)


def test_a_forgotten_password_is_replaced_one_instructor_at_a_time(a, b, client):
    a.admit(OWN)
    b.admit(OWN)
    assert "ask each of them" in client.get("/password/").text
    assert shown(choose(a.link(), NEW)) == "A"
    assert (Person(NEW).courses, Person(OWN).courses) == ("A", "B")
    assert shown(choose(b.link(), NEW)) == "AB"
    assert Person(OWN).courses == ""
    assert Person(NEW).patch("me/", full_name="Sample").status_code == 200


def test_two_passwords_become_one_when_either_is_changed_to_the_other(a, b):
    a.admit(OWN)
    second = b.admit(NEW)
    form = {"form": "password", "current_password": NEW}
    second.browser.post("/account/", form | {"password": "a third password"})
    assert (shown(second.browser), Person(NEW).courses, Person(OWN).courses) == ("B", "", "A")
    second.browser.post(
        "/account/", form | {"current_password": "a third password", "password": OWN}
    )
    assert shown(second.browser) == Person(OWN).courses == "AB"


def test_an_instructors_next_course_needs_no_new_link(a, b):
    a.admit(OWN)
    b.admit(NEW)
    for each, title in ((a, "C"), (b, "D")):
        each.course = each.post("courses/", title=title).json()["id"]
        each.roster()
    assert (Person(OWN).courses, Person(NEW).courses) == ("AC", "BD")


def test_confirming_the_holder_or_a_join_code_opens_a_course_too(a, b, teach):
    student = a.admit(OWN)
    b.roster()
    assert student.post("join/", code=teach("c").code()).status_code == 200
    assert student.courses == "AC"
    assert not b.change(confirm_identity=True).json()["locked"]
    assert student.courses == "ABC"


def test_proof_of_the_address_or_the_shell_opens_everything(a, b, settings, mailoutbox, client):
    def by_mail():
        settings.OPTGRADE_SENDS_MAIL = True
        client.post("/password/", {"email": STUDENT})
        assert choose(mailoutbox[-1].body.split()[-1], OWN)

    def by_shell():
        with patch("getpass.getpass", return_value=OWN):
            call_command(ChangePassword(), STUDENT)

    for prove in (by_mail, by_shell):
        a.enrol()
        b.enrol()
        impostor = a.admit(STOLEN)
        prove()
        assert (Person(OWN).courses, impostor.courses, Person(STOLEN).courses) == ("AB", "", "")
